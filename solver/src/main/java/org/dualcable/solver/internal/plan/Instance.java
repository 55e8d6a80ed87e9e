package org.dualcable.solver.internal.plan;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.dualcable.mechanisms.Link;
import org.dualcable.mechanisms.Parameter;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.internal.Profile;
import org.dualcable.solver.Quantity;
import org.dualcable.solver.Setup;
import org.dualcable.solver.internal.stimuli.VariableSource;
import org.jspecify.annotations.Nullable;

/** A mechanism as the model uses it: painted on a cable, or placed at one site. */
public final class Instance {
  final Profile profile;
  public final Setup setup;

  /** The part of the model to blame for a fault. */
  public final Object subject;

  /** Equal for instances that one kernel can serve. */
  final List<Object> shape;

  public Quantity weight = Quantity.of(0);
  public Quantity delay = Quantity.of(0);
  public @Nullable Site peer;

  /** The peer's mechanisms whose states its links read; see {@link Links}. */
  List<Instance> mirrors = List.of();

  boolean isMirror;

  /** The synapse whose states this one shares; see {@link SharedSynapses}. */
  @Nullable Instance leader;

  /** Its position among the points that were put at its site, from 1. */
  int position;

  /** For a point mechanism: where its numbers are, once groups are made. */
  public Group.@Nullable Slot slot;

  Instance(Profile profile, Setup setup, Object subject) {
    this.profile = profile;
    this.setup = setup;
    this.subject = subject;
    Map<String, Object> links = new TreeMap<>(setup.links());
    setup
        .links()
        .forEach((link, to) -> links.put(link, List.of(Links.isPlaced(to), Links.variable(to))));
    shape = List.of(profile, setup.name(), setup.initial().keySet(), links);
  }

  boolean readsElsewhere() {
    return setup.mechanism().links().stream().map(this::target).anyMatch(Links::isPlaced);
  }

  /** Whether a variable such as {@code hh.m} is one of its own. */
  boolean owns(String variable) {
    return variable.startsWith(setup.name() + ".");
  }

  boolean namesOthers() {
    return setup.mechanism() instanceof VariableSource || !setup.mechanism().links().isEmpty();
  }

  /** Whether it reads or sets a variable of another instance of its compartment. */
  boolean names(Instance other) {
    return setup.mechanism() instanceof VariableSource source
        ? other.owns(source.variable())
        : !readsElsewhere()
            && setup.mechanism().links().stream().map(this::target).anyMatch(other::owns);
  }

  public boolean isPoint() {
    return setup.mechanism() instanceof PointMechanism;
  }

  /** Whether it needs more of its compartment than the voltage. */
  boolean needsCompartment() {
    return !profile.ions().isEmpty()
        || !profile.events().isEmpty()
        || setup.mechanism() instanceof VariableSource
        || !setup.mechanism().links().isEmpty();
  }

  /** Those that set an ion's values step first, as in NEURON, and those that watch others last. */
  int turn() {
    if (setup.mechanism().states().stream().anyMatch(state -> state.ion().isPresent())
        || !profile.reversalStates().isEmpty()) {
      return 0;
    }
    return setup.mechanism().links().isEmpty() ? 1 : 2;
  }

  public Quantity parameter(int index) {
    Parameter parameter = setup.mechanism().parameters().get(index);
    Quantity given = setup.values().get(parameter.name());
    return given != null ? given : Quantity.of(parameter.defaultValue());
  }

  String target(Link link) {
    return setup.links().getOrDefault(link.name(), link.defaultTarget());
  }
}
