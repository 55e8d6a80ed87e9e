package org.dualcable.formats.export;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.dualcable.solver.Integrator;
import org.dualcable.solver.Model;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.SpikeSource;
import org.dualcable.solver.internal.equations.Equations;
import org.dualcable.solver.internal.equations.Equations.Input;
import org.dualcable.solver.internal.equations.Equations.Role;
import org.dualcable.solver.internal.equations.Equations.Variable;

/**
 * A synapse's spikes, as equations. The hosts' events carry no sensitivity, so the synapse keeps
 * the times of arrival itself: as parameters where they are given, and otherwise as a queue of
 * states that it fills by watching the presynaptic voltage.
 */
final class SpikeArrivals {
  /** Each arrival is a term of the equations. */
  private static final int MOST = 256;

  /** A jump is spread over at most this many steps. */
  private static final int SPREAD = 3;

  /** The time of an arrival that never comes, ms. */
  private static final double NEVER = -1e9;

  private final Input input;
  private final Model.Synapse synapse;
  private final Model model;
  private final RunSettings settings;

  /** A power of two, so that similar synapses share their mechanism. */
  private final int count;

  /** Whether every spike adds the same, whatever the time and the states. */
  private final boolean adds;

  SpikeArrivals(Input input, Model model, RunSettings settings) {
    this.input = input;
    this.model = model;
    this.settings = settings;
    synapse = input.synapse();
    double needed;
    if (synapse.from() instanceof SpikeSource.Times given) {
      needed = given.times().size();
    } else {
      double delay = input.delay().value(model::value);
      if (delay < 2 * settings.dt() || settings.integrator() != Integrator.BACKWARD_EULER) {
        throw refusal("a threshold needs backward Euler, and a delay of at least two steps");
      }
      needed = Math.ceil(delay) + 1;
    }
    if (needed > MOST) {
      throw refusal(
          "it may have at most %d given spikes, or a delay under as many ms".formatted(MOST));
    }
    count = Integer.highestOneBit(2 * Math.max(1, (int) needed) - 1);
    adds = input.received().entrySet().stream().allMatch(one -> adds(one.getKey(), one.getValue()));
    if (!adds && synapse.from() instanceof SpikeSource.Times given) {
      requireApart(given.times());
    }
  }

  private void requireApart(List<Quantity> given) {
    double[] times =
        given.stream().mapToDouble(time -> time.value(model::value)).sorted().toArray();
    for (int i = 1; i < times.length; i++) {
      if (times[i] - times[i - 1] < SPREAD * settings.dt()) {
        throw refusal(
            "its response depends on its state, and its spikes at %s and %s ms are under %d steps apart"
                .formatted(times[i - 1], times[i], SPREAD));
      }
    }
  }

  /** Equal for synapses of one block that have the same equations. */
  List<Object> shape() {
    return List.of(input.member(), count, synapse.from().getClass());
  }

  /** Gives the synapse's instance its values. */
  void bind(Part.Instance instance, Equations equations) {
    if (synapse.from() instanceof SpikeSource.Threshold threshold) {
      instance.fixed().put(variable(Role.FIXED, "delay"), input.delay());
      instance.fixed().put(variable(Role.FIXED, "threshold"), level(threshold, equations));
      instance.inputs().put(variable(Role.DRIVEN, "v_pre"), equations.locate(threshold.place()));
    } else if (synapse.from() instanceof SpikeSource.Times given) {
      for (int i = 0; i < count; i++) {
        Quantity time =
            i < given.times().size() ? given.times().get(i).add(input.delay()) : Quantity.of(NEVER);
        instance.fixed().put(variable(Role.FIXED, "arrival" + (i + 1)), time);
      }
    }
  }

  /** In local mode the time of a spike is taken as given. */
  private Quantity level(SpikeSource.Threshold threshold, Equations equations) {
    Quantity level = equations.localise(threshold.voltage(), threshold.place());
    return settings.localSensitivities() ? Quantity.of(level.value(model::value)) : level;
  }

  /** Adds the equations to a new part. */
  void addTo(Part part) {
    boolean watches = synapse.from() instanceof SpikeSource.Threshold;
    List<Variable> arrivals = new ArrayList<>();
    for (int i = 1; i <= count; i++) {
      arrivals.add(variable(watches ? Role.STATE : Role.FIXED, "arrival" + i));
    }
    if (watches) {
      watch(part, arrivals);
    }
    Expr now = Expr.variable(Equations.TIME);
    Expr share = Expr.ZERO;
    for (Variable arrival : arrivals) {
      Expr time = Expr.variable(arrival);
      Expr before =
          hasTaken(1).select(Equations.fractionAfter(time, now, settings.dt()), Expr.ZERO);
      Expr after = Equations.fractionAfter(time, now.add(settings.dt()), settings.dt());
      share = share.add(time.sub(NEVER / 2).select(after.sub(before), Expr.ZERO));
    }
    Map<Variable, Expr> received = new LinkedHashMap<>();
    for (Map.Entry<Variable, Expr> jump :
        (adds ? fixedJumps() : keptJumps(part, arrivals)).entrySet()) {
      received.put(jump.getKey(), Expr.variable(jump.getKey()).add(jump.getValue().mul(share)));
    }
    part.beforeStep.add(new Part.Update("The spikes that arrive in this step.", received));
  }

  private Map<Variable, Expr> fixedJumps() {
    Map<Variable, Expr> jumps = new LinkedHashMap<>(input.received());
    jumps.replaceAll((state, after) -> Symbols.replace(after, Map.of(state, Expr.ZERO)));
    return jumps;
  }

  /** Works out the jumps in the first step that a spike touches, and keeps them as states. */
  private Map<Variable, Expr> keptJumps(Part part, List<Variable> arrivals) {
    Expr now = Expr.variable(Equations.TIME);
    Expr edge = now.add(Equations.TIE * settings.dt());
    Expr arrival = now;
    Expr arrives = Expr.ZERO;
    for (Variable candidate : arrivals) {
      Expr time = Expr.variable(candidate);
      Expr isNew =
          hasTaken(1).select(edge.sub(time).select(Expr.ZERO, Expr.ONE), time.sub(NEVER / 2));
      Expr isDue = edge.add(settings.dt()).sub(time).select(isNew, Expr.ZERO);
      arrival = isDue.select(time, arrival);
      arrives = isDue.select(Expr.ONE, arrives);
    }
    Map<Variable, Expr> jumps = new LinkedHashMap<>();
    Map<Variable, Expr> kept = new LinkedHashMap<>();
    for (Map.Entry<Variable, Expr> jump : input.jumps().entrySet()) {
      Variable state = jump.getKey();
      Variable memory = new Variable(Role.STATE, "jump." + state.name(), state.id());
      Expr size = Symbols.replace(jump.getValue(), Map.of(Equations.ARRIVAL, arrival));
      part.initial.put(memory, Expr.ZERO);
      kept.put(memory, arrives.select(size, Expr.variable(memory)));
      jumps.put(state, Expr.variable(memory));
    }
    part.beforeStep.add(new Part.Update("What a spike that arrives now will add.", kept));
    return jumps;
  }

  /** The input is the presynaptic voltage of one step ago. */
  private void watch(Part part, List<Variable> arrivals) {
    double dt = settings.dt();
    Variable heard = variable(Role.DRIVEN, "v_pre");
    Variable earlier = variable(Role.STATE, "v_pre");
    Expr now = Expr.variable(Equations.TIME);
    Expr missing = Expr.variable(variable(Role.FIXED, "threshold")).sub(Expr.variable(earlier));
    Expr rise = Expr.variable(heard).sub(Expr.variable(earlier));
    Expr reached = missing.sub(rise).select(Expr.ZERO, hasTaken(2));
    Expr crossed = missing.select(reached, Expr.ZERO);
    Expr spike = missing.div(rise).mul(dt).add(now.sub(2 * dt));
    Expr oldest = Expr.variable(arrivals.get(count - 1));
    Expr delay = Expr.variable(variable(Role.FIXED, "delay"));
    Map<Variable, Expr> queued = new LinkedHashMap<>();
    Expr entering = spike.add(delay);
    for (Variable arrival : arrivals) {
      part.initial.put(arrival, Expr.of(NEVER));
      queued.put(arrival, crossed.select(entering, Expr.variable(arrival)));
      entering = Expr.variable(arrival);
    }
    queued.put(earlier, Expr.variable(heard));
    part.initial.put(earlier, Expr.ZERO);
    // A spike that finds the queue full ends the run, rather than being dropped.
    Expr crowded = Expr.variable(arrivals.get(0)).add(SPREAD * dt).sub(spike.add(delay));
    Expr waiting = oldest.sub(now.sub(dt));
    Expr full = crossed.select(adds ? waiting : waiting.select(waiting, crowded), Expr.ZERO);
    for (Variable state : input.received().keySet()) {
      queued.put(state, full.select(Expr.of(Double.POSITIVE_INFINITY), Expr.variable(state)));
    }
    part.beforeStep.add(new Part.Update("Queues a spike that has just crossed.", queued));
    if (!settings.localSensitivities()) {
      part.remote.add(heard);
    }
    if (part.fading.contains(Equations.VOLTAGE)) {
      part.fading.add(earlier);
    }
  }

  /** Positive once the run has taken this many steps. */
  private Expr hasTaken(int steps) {
    return Expr.variable(Equations.TIME)
        .sub((steps - 0.5 - Clock.settling(settings)) * settings.dt());
  }

  private static boolean adds(Variable state, Expr after) {
    return new Tape(List.of(after)).derivatives(state).get(0).is(1)
        && Symbols.variables(after).stream()
            .allMatch(v -> v.equals(state) || v.role() == Role.FIXED);
  }

  private Variable variable(Role role, String name) {
    return new Variable(role, synapse.setup().name() + "." + name, -2 - input.member());
  }

  private ModelException refusal(String reason) {
    return Refusal.of(
        synapse, "the synapse %s at %s".formatted(synapse.setup().name(), synapse.to()), reason);
  }
}
