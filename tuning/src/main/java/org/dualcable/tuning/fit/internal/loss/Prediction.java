package org.dualcable.tuning.fit.internal.loss;

import java.util.ArrayList;
import java.util.List;

/**
 * A run at a target's times, with its features.
 *
 * @param events the spike times of a cell whose voltage does not show them
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the array is never changed.
public record Prediction(
    TargetTrace series, double[] trace, List<ZScore> scores, List<Double> events) {
  public double[] spikes() {
    return events.isEmpty()
        ? series.spikesOf(trace)
        : events.stream().mapToDouble(time -> time).toArray();
  }

  /** One for each target of a sweep. */
  static List<Prediction> of(SweepRunner runner, Stage.Terms kind, SweepRunner.Request request) {
    List<Prediction> predictions = new ArrayList<>();
    List<List<LossTerm>> terms = new ArrayList<>();
    NormalEquations none = new NormalEquations(0, 0, Detail.LOSS, false);
    for (TargetLoss target : runner.targets) {
      TargetTrace series = target.series;
      Prediction own =
          new Prediction(
              series, new double[series.times.length], new ArrayList<>(), new ArrayList<>());
      predictions.add(own);
      LossTerm samples =
          LossTerm.sampled(series, none, (sample, row) -> own.trace[sample] = row[0]);
      LossTerm features =
          LossTerm.measured(series, none, run -> own.scores.addAll(target.scores(kind, run)));
      LossTerm events =
          LossTerm.measured(
              series, none, run -> run.spikeTimes().forEach(time -> own.events.add(time.value())));
      List<LossTerm> wanted =
          new ArrayList<>(target.hasScores(kind) ? List.of(samples, features) : List.of(samples));
      target.eventCell.ifPresent(cell -> wanted.add(events));
      terms.add(wanted);
    }
    runner.run(request, terms, () -> false);
    return predictions;
  }
}
