package org.dualcable.solver;

import static org.dualcable.solver.Models.ball;
import static org.dualcable.solver.Models.leak;
import static org.dualcable.solver.Models.number;
import static org.dualcable.solver.Quantity.named;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.dualcable.ad.Real;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;

/** A random small model whose spikes arrive where fixed steps find them hardest. */
record ArrivalCase(Kind kind, Synapse synapse, Model model, RunSettings settings) {
  enum Kind {
    PASSIVE,
    CABLE,
    SQUID,
    CORTICAL,
    PAIR,
    LEAKY,
    EXPONENTIAL
  }

  enum Synapse {
    EXPSYN,
    EXP2SYN,
    DEPRESSING,
    SATURATING
  }

  private static final double DURATION = 20;
  private static final List<Integrator> INTEGRATORS = List.of(Integrator.values());
  private static final double[] STEPS = {0.005, 0.01, 0.025};

  /** Shares of a step by which an arrival misses a point of the grid. */
  private static final double[] MISSES = {0, 1e-8, -1e-8, 0.02, -0.02, 0.3, 0.5, 0.8};

  /** A synapse whose jump depends on its states. */
  static final class Depressing extends PointMechanism {
    final State g = state("g");
    final State used = state("used");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T open = m.relax(g, m.constant(0), m.constant(2));
      T spent = m.relax(used, m.constant(0), m.constant(3));
      m.current(open.mul(m.voltage()));
      m.onSpike(g, open.add(spent.subFrom(1).mul(m.weight())));
      m.onSpike(used, spent.add(spent.subFrom(1).mul(0.2)));
    }
  }

  /** A synapse whose current is not linear in the state that jumps. */
  static final class Saturating extends PointMechanism {
    final State g = state("g");

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T bound = m.relax(g, m.constant(0), m.constant(2));
      m.current(bound.div(bound.mul(500).add(1)).mul(m.voltage()));
      m.onSpike(g, bound.add(m.weight()));
    }
  }

  /** Successive seeds go through all kinds of cell, and then through all synapses. */
  static ArrivalCase of(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Kind kind = Kind.values()[seed % Kind.values().length];
    Synapse synapse = Synapse.values()[seed / Kind.values().length % Synapse.values().length];
    double dt = STEPS[random.nextInt(STEPS.length)];
    RunSettings settings =
        RunSettings.of(DURATION, dt)
            .withIntegrator(INTEGRATORS.get(random.nextInt(INTEGRATORS.size())))
            .withSlidingGrid(true);
    Setup setup = setup(synapse);
    Model.Builder model = cells(kind, random);
    // On fixed steps, the time of an arrival has a true derivative only at a linear synapse.
    boolean moves = synapse != Synapse.SATURATING && random.nextBoolean();
    if (moves) {
      model.parameter("delay", 1);
    }
    List<Double> bursts = new ArrayList<>(List.of(random.nextDouble(2, 4)));
    for (int burst = 0; burst < 3; burst++) {
      long step = Math.round((bursts.get(burst) - 1) / dt);
      boolean isLong = burst == 1 && random.nextInt(3) == 0;
      List<Quantity> sent = new ArrayList<>();
      for (int left = isLong ? 30 : random.nextInt(1, 5); left > 0; left--) {
        sent.add(number((step + MISSES[random.nextInt(MISSES.length)]) * dt));
        // One source cannot fire twice in a step, which only a synapse with a memory would notice.
        step += random.nextInt(5) + (synapse == Synapse.DEPRESSING ? 2 : 0);
      }
      model.synapse(
          new SpikeSource.Times(sent),
          Place.parse(kind == Kind.CABLE ? "a.dend(0.9)" : "a.soma(0.5)"),
          setup,
          named("weight").mul(isLong ? 0.1 : 1),
          moves ? named("delay") : number(1));
      if (burst == 2 && random.nextBoolean()) {
        double edge = (step + random.nextInt(-4, 3) + MISSES[random.nextInt(MISSES.length)]) * dt;
        model.place("a.soma(0.5)", Stimuli.step(edge + 1, 1, number(0.02)));
      }
      bursts.add(nextBurst(model.build(), settings, step * dt + 2, random));
    }
    return new ArrivalCase(kind, synapse, model.build(), settings);
  }

  /** In the next spike's upstroke, if there is one. */
  private static double nextBurst(
      Model model, RunSettings settings, double after, SplittableRandom random) {
    double early = random.nextDouble(0, 0.3);
    return Simulator.run(model, settings.withoutSensitivities()).spikes().stream()
        .filter(spike -> spike.cell().equals("a") && spike.time() > after)
        .map(spike -> spike.time() - early)
        .findFirst()
        .orElse(after + 10 * early);
  }

  private static Setup setup(Synapse synapse) {
    return switch (synapse) {
      case EXPSYN -> Setup.of("expsyn").with("tau", 2);
      case EXP2SYN -> Setup.of("exp2syn").with("tau1", 0.3).with("tau2", 2);
      case DEPRESSING -> Setup.of(new Depressing());
      case SATURATING -> Setup.of(new Saturating());
    };
  }

  private static Model.Builder cells(Kind kind, SplittableRandom random) {
    Cell cell =
        switch (kind) {
          case PASSIVE -> ball(leak());
          case CABLE ->
              Cell.of(
                      Section.of("soma", 20, 20),
                      Section.of("dend", 200, 2).withParent("soma").withCompartments(3))
                  .paint(Cell.ALL, leak());
          case SQUID, PAIR -> ball(Setup.of("hh"));
          case CORTICAL -> SpikeTrainTest.cell(number(2), number(7e-4), 200);
          case LEAKY -> ball(Setup.of("lif").with("gl", 0.003));
          case EXPONENTIAL -> ball(Setup.of("adex").with("gl", 0.003).with("b", 0.01));
        };
    double drive =
        switch (kind) {
          case PASSIVE, CABLE -> 0.02;
          case SQUID, PAIR, CORTICAL -> 0.25;
          case LEAKY, EXPONENTIAL -> 0.08;
        };
    Model.Builder model =
        Model.builder()
            .parameter("drive", drive * random.nextDouble(0.8, 1.4))
            .parameter("weight", 3e-4 * Math.pow(10, random.nextDouble()))
            .cell("a", cell)
            .place("a.soma(0.5)", Stimuli.step(0.5, 100, named("drive")))
            .probe("v", "a.soma(0.5).v");
    if (kind == Kind.PAIR) {
      // Each cell's spike arrives at about the other's upstroke.
      model
          .cell("b", cell)
          .place("b.soma(0.5)", Stimuli.step(random.nextDouble(0.6, 1.2), 100, named("drive")))
          .probe("other", "b.soma(0.5).v");
      for (String from : List.of("a", "b")) {
        model.synapse(
            new SpikeSource.Threshold(Place.parse(from + ".soma(0.5)"), number(-10)),
            Place.parse((from.equals("a") ? "b" : "a") + ".soma(0.5)"),
            setup(Synapse.EXPSYN),
            named("weight"),
            number(random.nextDouble(0.1, 0.5)));
      }
    }
    return model;
  }
}
