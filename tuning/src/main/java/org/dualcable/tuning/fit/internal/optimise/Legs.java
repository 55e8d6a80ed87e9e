package org.dualcable.tuning.fit.internal.optimise;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.dualcable.solver.internal.support.Parallel;
import org.dualcable.tuning.fit.internal.checkpoint.Journal;
import org.dualcable.tuning.fit.internal.loss.Score;

/**
 * Runs some {@link Leg}s side by side. What counts of them is what one thread would have run: all
 * up to the first that is good enough.
 */
final class Legs {
  private final List<Leg> legs;
  private final double enough;
  private final Simulators simulators;
  private final ProgressLog log;
  private final List<List<Run>> runs = new ArrayList<>();
  private final AtomicInteger running = new AtomicInteger();
  private final AtomicInteger last;

  Legs(List<Leg> legs, double enough, Simulators simulators, ProgressLog log) {
    this.legs = legs;
    this.enough = enough;
    this.simulators = simulators;
    this.log = log;
    last = new AtomicInteger(legs.size() - 1);
    legs.forEach(unused -> runs.add(new ArrayList<>()));
  }

  /** Runs them, but for those that a journal has. It gains each one that goes to its end. */
  void run(int threads, Journal journal) {
    Parallel.map(
        legs.size(),
        threads,
        index -> {
          Leg leg = legs.get(index);
          long question = 31 * leg.identity() + leg.simulations();
          List<Run> own = runs.get(index);
          Optional<double[]> known =
              index > last.get() ? Optional.empty() : journal.replay(question);
          if (known.isPresent()) {
            own.addAll(Run.decode(known.get(), simulators.first.problem.parameters().size()));
            own.forEach(log::tell);
          } else if (simulate(index)) {
            journal.record(question, Run.encode(own));
          }
          if (leg.reaches(enough, own)) {
            last.accumulateAndGet(index, Math::min);
          }
          return index;
        });
  }

  /** The runs of the legs that count, whether or not {@link #run} was interrupted. */
  List<List<Run>> counted() {
    return runs.subList(0, last.get() + 1);
  }

  /** Tells whether the leg went to its end. */
  private boolean simulate(int index) {
    Leg leg = legs.get(index);
    List<Run> own = runs.get(index);
    running.incrementAndGet();
    try {
      leg.work()
          .accept(
              (stage, values, detail, limit) -> {
                Parallel.checkInterrupt();
                if (index > last.get() || own.size() >= leg.simulations()) {
                  throw new Stop("the leg is over");
                }
                Score score = simulators.score(stage, values, detail, limit, running.get());
                own.add(new Run(stage, values, score, log.seconds()));
                log.tell(own.get(own.size() - 1));
                return score;
              });
    } catch (Stop over) {
      // Its runs are all that it leaves.
    } finally {
      running.decrementAndGet();
    }
    return index <= last.get();
  }
}
