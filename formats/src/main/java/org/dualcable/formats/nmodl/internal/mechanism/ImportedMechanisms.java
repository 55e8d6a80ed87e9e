package org.dualcable.formats.nmodl.internal.mechanism;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.dualcable.ad.Real;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.dualcable.formats.nmodl.internal.syntax.Declarations.ParameterSlot;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.Membrane;
import org.dualcable.mechanisms.PointMechanism;
import org.dualcable.mechanisms.internal.Evaluation;
import org.dualcable.mechanisms.internal.Imported;
import org.dualcable.mechanisms.internal.Signal;

/** The two kinds of mechanism that recorded blocks can be. */
final class ImportedMechanisms {
  /** The methods with which a mechanism declares its handles. */
  private record Declarers(
      Consumer<ParameterSlot> parameter,
      Consumer<String> state,
      Consumer<Ion> inside,
      Consumer<Ion> outside,
      BiConsumer<String, String> link) {}

  private ImportedMechanisms() {}

  static Mechanism of(RecordedBlocks blocks) {
    return blocks.declared.neuron.isPoint() ? new Point(blocks) : new Density(blocks);
  }

  private static void declare(RecordedBlocks blocks, Declarers declare) {
    Declarations declared = blocks.declared;
    List<String> states = blocks.states;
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

  private static final class Density extends Mechanism implements Imported {
    private final RecordedBlocks blocks;

    Density(RecordedBlocks blocks) {
      super(blocks.declared.neuron.name());
      this.blocks = blocks;
      declare(
          blocks,
          new Declarers(
              p -> parameter(p.name(), p.defaultValue(), p.unit()),
              this::state,
              this::insideConcentration,
              this::outsideConcentration,
              this::link));
    }

    @Override
    public boolean switchesByEvents() {
      return blocks.declared.bindings.options().switchesByEvents();
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      blocks.define(this, (Evaluation<T>) m);
    }
  }

  private static final class Point extends PointMechanism implements Imported {
    private final RecordedBlocks blocks;

    Point(RecordedBlocks blocks) {
      super(blocks.declared.neuron.name());
      this.blocks = blocks;
      declare(
          blocks,
          new Declarers(
              p -> parameter(p.name(), p.defaultValue(), p.unit()),
              this::state,
              this::insideConcentration,
              this::outsideConcentration,
              this::link));
    }

    @Override
    public boolean switchesByEvents() {
      return blocks.declared.bindings.options().switchesByEvents();
    }

    @Override
    public <T extends Real<T>> void define(Membrane<T> m) {
      blocks.define(this, (Evaluation<T>) m);
    }
  }
}
