package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.List;

/** A run at a target's times, with its features and its loss. */
public final class Prediction {
  private final TargetTrace series;
  private final double[] trace;
  private final List<ZScore> scores = new ArrayList<>();

  /** The spike times of a cell whose voltage does not show them. */
  private final List<Double> events = new ArrayList<>();

  private final List<LossTerm> ofLoss;
  private final List<LossTerm> terms = new ArrayList<>();
  private boolean countsEarlySpikes;

  private Prediction(TargetLoss target, Stage.Terms kind) {
    series = target.series;
    trace = new double[series.times.length];
    ofLoss = new ArrayList<>(target.create(Stage.Terms.OWN, 0, Detail.LOSS, false));
    terms.addAll(ofLoss);
    NormalEquations none = new NormalEquations(0, 0, Detail.LOSS, false);
    terms.add(LossTerm.sampled(series, none, (sample, row) -> trace[sample] = row[0]));
    if (target.hasScores(kind)) {
      terms.add(
          LossTerm.measured(
              series,
              none,
              run -> {
                scores.addAll(target.scores(kind, run));
                countsEarlySpikes = target.countsEarlySpikes(run);
              }));
    }
    if (target.eventCell.isPresent()) {
      terms.add(
          LossTerm.measured(
              series, none, run -> run.spikeTimes().forEach(time -> events.add(time.value()))));
    }
  }

  /** One for each target of a sweep. */
  static List<Prediction> of(SweepRunner runner, Stage.Terms kind, SweepRunner.Request request) {
    List<Prediction> all = runner.targets.stream().map(each -> new Prediction(each, kind)).toList();
    runner.run(request, all.stream().map(each -> each.terms).toList(), () -> false);
    return all;
  }

  public TargetTrace series() {
    return series;
  }

  public double[] trace() {
    return trace;
  }

  public List<ZScore> scores() {
    return scores;
  }

  public double[] spikes() {
    return events.isEmpty()
        ? series.spikesOf(trace)
        : events.stream().mapToDouble(time -> time).toArray();
  }

  /** The target's part of the problem's own loss. */
  public double loss() {
    return ofLoss.stream().mapToDouble(term -> term.sums().loss()).sum();
  }

  /** Whether spikes before the stimulus count in its features, with no setting that says so. */
  public boolean countsEarlySpikes() {
    return countsEarlySpikes;
  }

  /** Adds z-scores that were not measured on this run. */
  void add(List<ZScore> more, LossTerm theirLoss) {
    scores.addAll(more);
    ofLoss.add(theirLoss);
  }
}
