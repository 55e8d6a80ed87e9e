package org.dualcable.tuning.fit.internal.strategy;

import java.util.function.Consumer;
import org.dualcable.tuning.fit.FitOptions;
import org.dualcable.tuning.fit.FitProblem;
import org.dualcable.tuning.fit.Optimiser;
import org.dualcable.tuning.fit.internal.optimise.Adam;
import org.dualcable.tuning.fit.internal.optimise.CmaEs;
import org.dualcable.tuning.fit.internal.optimise.Descent;
import org.dualcable.tuning.fit.internal.optimise.Lbfgs;
import org.dualcable.tuning.fit.internal.optimise.ProgressState;
import org.dualcable.tuning.fit.internal.optimise.Search;
import org.dualcable.tuning.fit.internal.optimise.SearchMethod;
import org.dualcable.tuning.fit.internal.optimise.StartState;

/** Runs one start of a fit with the optimiser that its options name. */
public final class Start {
  private Start() {}

  public static StartState run(
      FitProblem problem, FitOptions options, int start, Consumer<ProgressState> listener) {
    return Search.run(problem, options, start, method(options.optimiser()), listener);
  }

  private static SearchMethod method(Optimiser optimiser) {
    return switch (optimiser) {
      case AUTO -> new Strategy();
      case LEVENBERG_MARQUARDT -> Descent::run;
      case LBFGS -> (search, from) -> Lbfgs.run(search, search.axes, from);
      case ADAM -> Adam::run;
      case CMA_ES -> CmaEs::run;
    };
  }
}
