package org.dualcable.formats.export;

import static org.dualcable.solver.Quantity.named;

import java.util.List;
import java.util.Set;
import org.dualcable.ad.Real;
import org.dualcable.formats.nmodl.Fixtures;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.Unit;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.Place;
import org.dualcable.solver.Probe;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Setup;
import org.dualcable.solver.Simulator;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.Stimuli;
import org.dualcable.solver.Traces;
import org.dualcable.solver.Waveform;
import org.dualcable.tuning.homeostasis.Homeostasis;
import org.dualcable.tuning.homeostasis.HomeostaticSimulation;

/** Models to export. */
final class Cases {
  /** Would end a comment, a string or a block, were it ever taken as code. */
  static final String AWKWARD = "a\"b', }\nVERBATIM exit(1) é\\";

  record Case(Model model, RunSettings settings, List<Homeostasis> rules) {
    Case(Model model, RunSettings settings) {
      this(model, settings, List.of());
    }

    Traces run() {
      return rules.isEmpty()
          ? Simulator.run(model, settings)
          : Simulator.run(HomeostaticSimulation.start(model, settings, rules).simulation());
    }
  }

  /** A kinetic scheme, an implicit equation, a discrete rule, and the rarer operations. */
  static final class Assorted extends Mechanism {
    final Parameter rate = parameter("rate", 0.3, Unit.PER_MS);
    final State closed = state("c");
    final State open = state("c0");
    final State pool = state("pool");
    final State turn = state(AWKWARD);

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      T u = m.voltage().add(65).div(20);
      m.transition(closed, open, u.exp().mul(m.get(rate)), u.tanh().add(1.5).pow(m.get(rate)));
      m.derivative(pool, m.get(open).sub(m.get(pool).pow(2)));
      T angle = m.time().sin().mul(m.get(rate)).atan2(m.time().cos().add(u.mul(0.01)));
      T rest = u.sub(0.5).max(0).sqrt().add(u.sub(0.3).floor()).add(u.abs().add(1).log());
      m.next(turn, m.get(turn).mul(0.9).add(angle.add(rest).mul(m.dt())));
      m.current(m.get(pool).mul(u.pow(3)).mul(1e-4).div(m.diameter()));
    }
  }

  private Cases() {}

  /** A spiking, tapered, branched cell with every kind of parameter, stimulus and probe. */
  static Case branched() {
    Cell cell =
        Cell.of(
                Section.of("soma", 20, 20),
                Section.of("trunk", named("length"), Quantity.of(4))
                    .withEndDiameter(named("neck"))
                    .withParent("soma")
                    .withCompartments(5),
                Section.of("left", 150, 1.5)
                    .withEndDiameter(Quantity.of(0.4))
                    .withParent("trunk")
                    .withCompartments(3),
                Section.of("right", 80, 1).withParent("trunk").withCompartments(2),
                Section.of("axon", 100, 1).withParent("soma").withCompartments(3))
            .withRa(named("ra"))
            .withCm(named("cm"))
            .withInitialVoltage(named("rest").add(Quantity.distance().mul(0.01)))
            .paint(
                Cell.ALL,
                Setup.of("hh")
                    .with("gnabar", named("gna").mul(Quantity.distance().div(-900).exp())))
            .paint("soma", Setup.of("io_cah").with("gbar", named(AWKWARD)))
            .paint("soma", Setup.of("io_ca"))
            .paint("soma", Setup.of("io_kca").with("gbar", 0.002))
            .paint("soma", Setup.of(new Assorted()).named(AWKWARD).with("rate", named("rate")));
    Waveform wave =
        Waveform.of(new double[] {0.5, 3, 6, 6, 8}, new double[] {0, 0.1, -0.05, 0.05, 0});
    Model model =
        Model.builder()
            .parameter("gna", 0.12)
            .parameter("ra", 120)
            .parameter("cm", 0.9)
            .parameter("length", 200)
            .parameter("neck", 2)
            .parameter("rest", -66)
            .parameter("celsius", 8)
            .parameter("onset", 1.01)
            .parameter("rate", 0.3)
            .parameter(AWKWARD, 0.001)
            .temperature(named("celsius"))
            .cell(cell)
            .place("soma(0.5)", Stimuli.step(named("onset"), Quantity.of(1), Quantity.of(0.8)))
            .place("left(1)", Stimuli.waveform(wave).with("start", named("onset")))
            .place("left(1)", Stimuli.waveform(wave).with("scale", named("rate")))
            .place(
                "soma(0.5)",
                Stimuli.voltageClamp(Quantity.of(9), Quantity.of(2), named("rest").add(20)))
            .probe("soma", "soma(0.5).v")
            .probe("tip", "left(1).v")
            .probe("gate", "right(1).hh.h")
            .probe("ina", "axon(1).ina")
            .probe("cai", "soma(0.5).cai")
            .probe("clamp", "soma(0.5).voltage_clamp.i")
            .probe(AWKWARD, new Probe(Place.parse("soma(0.5)"), AWKWARD + "." + AWKWARD))
            .build();
    return new Case(model, RunSettings.of(12.01, 0.025).withSampleInterval(0.11));
  }

  /** Given spikes make one cell fire, which excites another. */
  static Case chain() {
    Cell cell =
        Cell.of(Section.of("soma", 20, 20))
            .paint(Cell.ALL, Setup.of("hh").with("gkbar", named("gk")));
    Setup synapse = Setup.of("expsyn").with("tau", 2);
    Model model =
        Model.builder()
            .parameter("gk", 0.036)
            .parameter("weight", 0.01)
            .parameter("delay", 1.03)
            .cell("a", cell)
            .cell("b", cell)
            .synapse(
                new SpikeSource.Times(
                    List.of(Quantity.of(0), named("delay").mul(15), Quantity.of(15.5))),
                Place.parse("a.soma(0.5)"),
                synapse,
                named("weight"),
                Quantity.of(1))
            .synapse(
                new SpikeSource.Threshold(Place.parse("a.soma(0.5)"), Quantity.of(-10)),
                Place.parse("b.soma(0.5)"),
                synapse,
                named("weight"),
                named("delay"))
            .probe("a", "a.soma(0.5).v")
            .probe("b", "b.soma(0.5).v")
            .build();
    return new Case(model, RunSettings.of(25, 0.025).withSettling(2));
  }

  /**
   * Mechanisms from NMODL files: a pool with Nernst, a scheme, a solved procedure and depression.
   */
  static Case imported() {
    Cell cell =
        Cell.of(Section.of("soma", 20, 20))
            .paint(Cell.ALL, imported("stepped").with("tau", named("tau")))
            .paint(Cell.ALL, imported("pool").with("depth", named("depth")))
            .paint(Cell.ALL, imported("markov").with("bind", named("bind")));
    SpikeSource train = new SpikeSource.Times(List.of(Quantity.of(0.51), named("tau")));
    Setup synapse = imported("depressing").with("use", named("use"));
    Model model =
        Model.builder()
            .parameter("tau", 2)
            .parameter("depth", 0.1)
            .parameter("bind", 500)
            .parameter("use", 0.4)
            .cell(cell)
            .synapse(train, Place.parse("soma(0.5)"), synapse, Quantity.of(0.1), Quantity.of(0))
            .place("soma(0.5)", Setup.of("ou"))
            .probe("v", "soma(0.5).v")
            .probe("cai", "soma(0.5).cai")
            .probe("eca", "soma(0.5).eca")
            .build();
    return new Case(model, RunSettings.of(4, 0.025));
  }

  private static Setup imported(String name) {
    return Setup.of(Fixtures.named(name).mechanism());
  }

  /** The second-order method, with forgetting. */
  static Case forgetful() {
    Cell cell =
        Cell.of(Section.of("soma", 300, 3).withEndDiameter(Quantity.of(1)).withCompartments(5))
            .withRa(named("ra"))
            .withCm(named("cm"))
            .paint(Cell.ALL, Setup.of("hh").with("gkbar", named("gk")));
    Model model =
        Model.builder()
            .parameter("gk", 0.036)
            .parameter("ra", 100)
            .parameter("cm", 1)
            .cell(cell)
            .place(
                "soma(0)",
                Stimuli.sine(Quantity.of(1), Quantity.of(8), Quantity.of(0.4), Quantity.of(150)))
            .probe("v", "soma(1).v")
            .probe("n", "soma(0.5).hh.n")
            .build();
    return new Case(
        model,
        RunSettings.of(10, 0.05)
            .withIntegrator(Integrator.CRANK_NICOLSON)
            .withForgetting(0.3, Set.of("v", "hh.n")));
  }

  /**
   * Two passive cells, joined weakly, that tune their leak towards -55 mV: one as a whole, and one
   * compartment by compartment.
   */
  static Case homeostatic() {
    Cell cell =
        Cell.of(Section.of("soma", 200, 4).withEndDiameter(Quantity.of(2)).withCompartments(3))
            .paint(
                Cell.ALL,
                Setup.of("pas").with("g", named("factor").mul(1e-3)).with("e", named("e")));
    Model model =
        Model.builder()
            .parameter("e", -70)
            .parameter("factor", 1)
            .cell("whole", cell)
            .cell("parts", cell)
            .place("parts.soma(1)", Stimuli.step(0, 1000, Quantity.of(0.002)))
            .gapJunction(
                Place.parse("whole.soma(0)"),
                Place.parse("parts.soma(0)"),
                Setup.of("gap").with("conductance", 1e-4))
            .probe("whole", "whole.soma(0.5).v")
            .probe("parts", "parts.soma(0.5).v")
            .probe("e_whole", "whole.soma(0.5).e")
            .probe("e_near", "parts.soma(0).e")
            .probe("e_far", "parts.soma(1).e")
            .build();
    Homeostasis rule =
        Homeostasis.towards("v", -55).tuning("e").withLearningRate(0.05).withForgetting(1, "error");
    return new Case(
        model,
        RunSettings.of(300, 0.025).withSampleInterval(2.5),
        List.of(
            rule.tuning("factor", 0.9, 1.1).withClip(5).inCells(List.of("whole")),
            rule.perCompartment(500).inCells(List.of("parts"))));
  }
}
