package org.dualcable.tuning.fit.internal.strategy;

import org.dualcable.solver.Model;
import org.dualcable.solver.internal.error.ModelFacts;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.FitSweep;
import org.dualcable.tuning.fit.Optimiser;
import org.dualcable.tuning.fit.SolvedCurrent;
import org.dualcable.tuning.fit.internal.loss.CoarseMesh;

/**
 * The simulations that a start may take. The default grows with the parameters, and is kept between
 * seconds and minutes of work. Work is judged by the model's size, so it is the same on any
 * machine.
 */
public final class Budget {
  private static final int USUAL = 500;
  private static final int PER_PARAMETER = 32;

  /** CPU seconds of the whole search: a tiny model gets the first, and a large one the second. */
  private static final double SHORTEST = 12;

  private static final double LONGEST = 500;

  /** Whatever they cost. The first has room for one start and its descent. */
  private static final int FEWEST = 100;

  private static final int MOST = 2000;

  /** The mean cost of a search's simulation, for each variable and each ms, s. */
  private static final double SECONDS = 3e-8;

  /** What a step costs beside its variables, as a number of them. */
  private static final int OVERHEAD = 200;

  /** The plain runs that solve for a current, as simulations. */
  private static final int OF_CURRENT = 6;

  private Budget() {}

  /** The user's limit, or else the default's own; {@link Integer#MAX_VALUE} if there is none. */
  public static int of(FitProblem problem, FitOptions options) {
    if (options.maxSimulations() < Integer.MAX_VALUE || options.optimiser() != Optimiser.AUTO) {
      return options.maxSimulations();
    }
    double each =
        seconds(
            problem, needsCoarseMesh(problem) ? CoarseMesh.of(problem.model()) : problem.model());
    double affordable =
        Math.min(Math.max(wanted(problem), Math.min(MOST, SHORTEST / each)), LONGEST / each);
    return Math.max(FEWEST, 10 * (int) Math.round(affordable / 10));
  }

  /** Whether half of the usual simulations would take too long, and a coarse mesh halves that. */
  static boolean needsCoarseMesh(FitProblem problem) {
    double each = seconds(problem, problem.model());
    return each * wanted(problem) / 2 > LONGEST
        && problem.sweeps().stream()
            .flatMap(sweep -> sweep.targets().stream())
            .anyMatch(target -> !target.namedFeatures().isEmpty())
        && seconds(problem, CoarseMesh.of(problem.model())) < each / 2;
  }

  private static int wanted(FitProblem problem) {
    return Math.max(USUAL, PER_PARAMETER * problem.parameters().size());
  }

  /** The cost of one of the problem's simulations, on the compartments of a model. */
  private static double seconds(FitProblem problem, Model model) {
    return SECONDS * (new ModelFacts(model).variables + OVERHEAD) * simulatedTime(problem);
  }

  /** Of one simulation of the problem, ms. */
  private static double simulatedTime(FitProblem problem) {
    double time = 0;
    for (FitSweep sweep : problem.sweeps()) {
      // A curve takes a run for each of its points.
      int runs =
          sweep.targets().stream()
              .filter(each -> each.curve().isPresent())
              .mapToInt(each -> each.times().length)
              .sum();
      time +=
          sweep.heldOut() ? 0 : Math.max(1, runs) * sweep.applyTo(problem.settings()).duration();
    }
    for (SolvedCurrent current : problem.solved()) {
      time += OF_CURRENT * current.duration().orElse(problem.settings().duration());
    }
    return time;
  }
}
