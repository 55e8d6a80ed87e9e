package org.dualcable.tuning.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;
import org.dualcable.solver.DivergenceException;
import org.dualcable.solver.ErrorEstimate;
import org.dualcable.solver.ModelException;
import org.dualcable.tuning.fit.internal.loss.Detail;
import org.dualcable.tuning.fit.internal.loss.Evaluator;
import org.dualcable.tuning.fit.internal.loss.Score;
import org.dualcable.tuning.fit.internal.loss.Stage;
import org.dualcable.tuning.fit.internal.uncertainty.Covariance;

/**
 * A problem's loss as a function of its parameters, for optimisers of your own. All runs are free
 * runs, and bounds are not applied. It serves one thread at a time.
 *
 * <p>On fixed steps a trace has the exact derivative of those steps, which is not that of the model
 * along a spike train. Use adaptive steps there, or a sliding grid as {@link Fitter} does.
 *
 * <p>Values that make no sense throw {@link ModelException}, and a run that does not stay finite
 * throws {@link DivergenceException}. The objective can be used again after either.
 */
public final class Objective {
  private final FitProblem problem;
  private final Evaluator evaluator;

  Objective(FitProblem problem, int threads, boolean maySlide) {
    this.problem = problem;
    evaluator = new Evaluator(problem, threads, maySlide);
  }

  /** An objective that runs sweeps one after another. */
  public static Objective of(FitProblem problem) {
    return of(problem, 1);
  }

  /** An objective that runs sweeps on up to this many threads. Results do not depend on it. */
  public static Objective of(FitProblem problem, int threads) {
    return new Objective(problem, threads, false);
  }

  /**
   * From now on, each sweep on adaptive steps that has no tolerance takes the one at which its
   * sensitivities are good to 1% at these values.
   *
   * @return the errors that are left in those sweeps
   */
  public List<ErrorEstimate> settleTolerances(double... values) {
    return evaluator.settleTolerances(checked(values));
  }

  /** The loss at values in the order of {@link FitProblem#parameters}. */
  public double loss(double... values) {
    return evaluator.score(Stage.FREE, checked(values), Detail.LOSS).loss;
  }

  /** The loss with its gradient. */
  public Dual gradient(double... values) {
    Score score = evaluator.score(Stage.FREE, checked(values), Detail.GRADIENT);
    return Dual.zero(values.length).with(score.loss, score.gradient);
  }

  /**
   * The residuals and their Jacobian, from one run.
   *
   * @throws ModelException if a target has a {@link TraceLoss}, which has no residuals
   */
  public Residuals residuals(double... values) {
    evaluator.requireResiduals();
    return new Residuals(evaluator.rows(checked(values)));
  }

  /** Every target, held-out ones included, beside the model. */
  public List<Comparison> compare(double... values) {
    return compare(
        Stage.FREE,
        checked(values),
        diverged -> {
          throw diverged;
        });
  }

  /** The problem's {@link SolvedCurrent}s by their constants, nA. */
  public Map<String, Double> currents(double... values) {
    return evaluator.currents(checked(values));
  }

  /** How well the data determine the parameters, if these values are the best fit. */
  public Uncertainty uncertainty(double... values) {
    return uncertainty(Stage.FREE, checked(values));
  }

  /** A spike more or less decides a feature, so z-scores are reported for the converged model. */
  Stage asReported(Stage stage) {
    return evaluator.hasZScores || stage.equals(Stage.SPIKES) ? stage.converged() : stage;
  }

  Uncertainty uncertainty(Stage stage, double[] values) {
    return new Uncertainty(Covariance.estimate(evaluator, stage, values));
  }

  List<Comparison> compare(
      Stage stage, double[] values, Consumer<DivergenceException> onDivergence) {
    List<Integer> sweeps = IntStream.range(0, problem.sweeps().size()).boxed().toList();
    List<Comparison> all = new ArrayList<>();
    evaluator
        .predict(stage, values, sweeps, onDivergence)
        .forEach(
            (sweep, own) ->
                own.forEach(each -> all.add(new Comparison(problem.sweeps().get(sweep), each))));
    return all;
  }

  private double[] checked(double[] values) {
    if (values.length != problem.parameters().size()) {
      throw new IllegalArgumentException(
          "expected values for %s, but got %d".formatted(problem.parameters(), values.length));
    }
    return values;
  }
}
