package org.dualcable.formats.nmodl.internal.mechanism;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.dualcable.ad.Real;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.dualcable.formats.nmodl.internal.symbolic.Singularities;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.dualcable.formats.nmodl.internal.syntax.Declarations.ParameterSlot;
import org.dualcable.formats.nmodl.internal.syntax.IonUse;
import org.dualcable.formats.nmodl.internal.syntax.Variable;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.State;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.mechanisms.internal.Imported;
import org.dualcable.mechanisms.internal.Phase;
import org.dualcable.mechanisms.internal.Signal;
import org.jspecify.annotations.Nullable;

/** A file's blocks as recorded expressions, which run over any number type. Immutable. */
public final class RecordedBlocks {
  /** The methods with which a mechanism declares its handles. */
  record Declarers(
      Consumer<ParameterSlot> parameter,
      Consumer<String> state,
      Consumer<Ion> inside,
      Consumer<Ion> outside,
      BiConsumer<String, String> link) {}

  /** The results of a phase: new values for some states by index, then any currents. */
  private record Outputs(List<Integer> states, Tape tape) {}

  /** The continuous form: the rates of some states by index, before the outputs on their tape. */
  private record Continuous(List<Integer> moving, Outputs outputs, Optional<String> obstacle) {}

  private final Declarations declared;
  private final Persistence persistence;
  private final List<String> states;
  private final Map<Phase, Outputs> phases = new EnumMap<>(Phase.class);
  private final List<Optional<Ion>> carriers = new ArrayList<>();

  /** Recorded when it is first asked for, since fixed steps never need it. */
  private @Nullable Continuous continuous;

  public RecordedBlocks(Declarations declared) {
    this.declared = declared;
    persistence = new Persistence(declared);
    states = persistence.states;
    for (Phase phase : List.of(Phase.INITIAL, Phase.CURRENT, Phase.ADVANCE, Phase.RECEIVE)) {
      List<Integer> changed = new ArrayList<>();
      List<Expr> roots = new ArrayList<>();
      for (int i = 0; i < states.size(); i++) {
        if (persistence.changes(phase, states.get(i))) {
          changed.add(i);
          roots.add(persistence.after(phase, states.get(i)));
        }
      }
      if (phase == Phase.CURRENT) {
        declared
            .neuron
            .currents()
            .forEach(name -> roots.add(outward(name, persistence.after(phase, name))));
      }
      phases.put(phase, new Outputs(changed, smoothed(roots)));
    }
    declared.neuron.currents().forEach(name -> carriers.add(carrier(name)));
    states.forEach(this::noteIfShared);
    declared.neuron.ionStates.forEach(
        (slot, start) -> {
          if (!Objects.requireNonNull(phases.get(Phase.INITIAL)).tape.variables().contains(start)) {
            declared.restarted.add(slot);
          }
        });
  }

  public Mechanism mechanism() {
    return declared.neuron.isPoint() ? new Point(this) : new Density(this);
  }

  private synchronized Continuous continuous() {
    if (continuous == null) {
      RateEquations form = new RateEquations(declared, persistence);
      List<Expr> roots = new ArrayList<>(form.rates.values());
      roots.addAll(form.algebraic.values());
      form.currents.forEach((name, current) -> roots.add(outward(name, current)));
      continuous =
          new Continuous(
              indices(form.rates),
              new Outputs(indices(form.algebraic), smoothed(roots)),
              form.obstacles.stream().findFirst());
    }
    return continuous;
  }

  private List<Integer> indices(Map<String, Expr> bySlot) {
    return bySlot.keySet().stream().map(states::indexOf).toList();
  }

  private Tape smoothed(List<Expr> roots) {
    return new Tape(Singularities.bound(Singularities.remove(roots, declared.defaults())));
  }

  private Expr outward(String name, Expr current) {
    return declared.neuron.listed("ELECTRODE_CURRENT").contains(name) ? current.neg() : current;
  }

  private Optional<Ion> carrier(String current) {
    return declared.neuron.ions.stream()
        .filter(use -> use.writes().contains(Signal.TOTAL_CURRENT))
        .filter(use -> use.name(Signal.TOTAL_CURRENT).equals(current))
        .map(IonUse::ion)
        .findFirst();
  }

  private void noteIfShared(String slot) {
    Variable variable = declared.variables.get(slot.replaceFirst("\\[.*", ""));
    if (variable != null
        && switch (variable.kind()) {
          case LOCAL, CONSTANT -> true;
          case PARAMETER -> !declared.neuron.listed("RANGE").contains(variable.name());
          default -> declared.neuron.listed("GLOBAL").contains(variable.name());
        }) {
      declared.notes.add(
          "each instance keeps its own " + variable.name() + "; in NEURON all instances share one");
    }
  }

  private void declare(Declarers declare) {
    declared.parameters.forEach(declare.parameter);
    Set<String> taken = new HashSet<>(declared.neuron.listed("POINTER"));
    declared.parameters.forEach(parameter -> taken.add(parameter.name()));
    for (String slot : states) {
      Symbol.Input concentration = declared.neuron.ionStates.get(slot);
      if (concentration == null || concentration.signal() == Signal.REVERSAL) {
        String name = slot;
        while (taken.contains(name) || (!name.equals(slot) && states.contains(name))) {
          name += "_now";
        }
        taken.add(name);
        declare.state.accept(name);
      } else {
        (concentration.signal() == Signal.INSIDE ? declare.inside : declare.outside)
            .accept((Ion) concentration.which());
      }
    }
    for (String name : declared.neuron.listed("POINTER")) {
      declare.link.accept(name, "");
    }
  }

  private <T extends Real<T>> void define(Mechanism mechanism, Evaluation<T> m) {
    if (!declared.missingTables.isEmpty()) {
      throw new IllegalArgumentException(
          "no values were given for FUNCTION_TABLE " + String.join(", ", declared.missingTables));
    }
    if (m.phase() == Phase.THRESHOLD) {
      return;
    }
    Continuous form = m.phase() == Phase.RATES ? continuous() : null;
    if (form != null && form.obstacle.isPresent()) {
      m.needsFixedSteps(form.obstacle.get());
      return;
    }
    Outputs outputs = form != null ? form.outputs : Objects.requireNonNull(phases.get(m.phase()));
    Function<Object, T> sources =
        source ->
            source instanceof Symbol.Input read
                ? m.read(read.signal(), read.which())
                : m.get(mechanism.states().get(states.indexOf(((Symbol.Held) source).slot())));
    Iterator<T> values = outputs.tape.evaluate(m.constant(0), sources).iterator();
    if (form != null) {
      form.moving.forEach(index -> m.derivative(mechanism.states().get(index), values.next()));
    }
    for (int index : outputs.states) {
      State state = mechanism.states().get(index);
      switch (m.phase()) {
        case INITIAL -> m.initial(state, values.next());
        case CURRENT, RATES -> m.store(state, values.next());
        case ADVANCE -> m.next(state, values.next());
        case RECEIVE -> m.onSpike(state, values.next());
        case THRESHOLD -> {}
      }
    }
    if (m.phase() == Phase.CURRENT || form != null) {
      for (Optional<Ion> carrier : carriers) {
        T current = values.next();
        carrier.ifPresentOrElse(ion -> m.current(ion, current), () -> m.current(current));
      }
      declared.neuron.ions.forEach(use -> stateIonRules(use, mechanism, m));
    }
  }

  private void stateIonRules(IonUse use, Mechanism mechanism, Evaluation<?> m) {
    if (use.usesConcentration() || use.reads().contains(Signal.REVERSAL)) {
      m.followNernst(use.ion());
    }
    if (use.usesConcentration()) {
      m.useConcentration(use.ion());
    }
    if (use.writesReversal()) {
      m.holdReversal(use.ion(), mechanism.states().get(states.indexOf(use.name(Signal.REVERSAL))));
    }
  }

  private static final class Density extends Mechanism implements Imported {
    private final RecordedBlocks equations;

    Density(RecordedBlocks equations) {
      super(equations.declared.neuron.name());
      this.equations = equations;
      equations.declare(
          new Declarers(
              p -> parameter(p.name(), p.defaultValue(), p.unit()),
              this::state,
              this::insideConcentration,
              this::outsideConcentration,
              this::link));
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      equations.define(this, (Evaluation<T>) m);
    }
  }

  private static final class Point extends PointMechanism implements Imported {
    private final RecordedBlocks equations;

    Point(RecordedBlocks equations) {
      super(equations.declared.neuron.name());
      this.equations = equations;
      equations.declare(
          new Declarers(
              p -> parameter(p.name(), p.defaultValue(), p.unit()),
              this::state,
              this::insideConcentration,
              this::outsideConcentration,
              this::link));
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      equations.define(this, (Evaluation<T>) m);
    }
  }
}
