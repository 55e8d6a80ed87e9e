package org.dualcable.formats.nmodl.internal.syntax;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.dualcable.formats.nmodl.internal.NmodlParser.NamesContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UseIonContext;
import org.dualcable.mechanisms.Ion;
import org.dualcable.mechanisms.internal.Signal;
import org.jspecify.annotations.Nullable;

/** What a file reads and writes of one ion: any of ica, eca, cai and cao, for calcium. */
public record IonUse(Ion ion, Set<Signal> reads, Set<Signal> writes) {
  /** Reads a USEION statement. */
  public static IonUse of(UseIonContext use, Valences valences) {
    String name = use.NAME().getText();
    Integer valence = valences.of(name).orElse(null);
    if (valence == null) {
      throw Syntax.fault(use, "USEION " + name + " needs a VALENCE, here or in a file beside it");
    }
    if (use.signed() != null && valence(use) != valence) {
      throw Syntax.fault(use, "the VALENCE of " + name + " is " + valence + " elsewhere");
    }
    return new IonUse(new Ion(name, valence), signals(name, use.read), signals(name, use.write));
  }

  /** The valence that a statement gives. */
  public static int valence(UseIonContext use) {
    double valence = Syntax.number(use.signed(), use);
    if (valence != (int) valence) {
      throw Syntax.fault(use, "a VALENCE that is not a whole number is not supported");
    }
    return (int) valence;
  }

  /** The name of one of the ion's variables. */
  public String name(Signal signal) {
    return name(ion.name(), signal);
  }

  /** Whether it reads or writes a concentration, which in NEURON brings in Nernst's equation. */
  public boolean usesConcentration() {
    return Stream.of(Signal.INSIDE, Signal.OUTSIDE)
        .anyMatch(side -> reads.contains(side) || writes.contains(side));
  }

  public boolean writesReversal() {
    return writes.contains(Signal.REVERSAL);
  }

  public boolean readsCurrent() {
    return reads.contains(Signal.TOTAL_CURRENT);
  }

  @Override
  public String toString() {
    List<String> parts = new ArrayList<>();
    if (!reads.isEmpty()) {
      parts.add("reads " + String.join(", ", reads.stream().map(this::name).toList()));
    }
    if (!writes.isEmpty()) {
      parts.add("writes " + String.join(", ", writes.stream().map(this::name).toList()));
    }
    return ion.name() + ": " + String.join("; ", parts);
  }

  private static String name(String ion, Signal signal) {
    return switch (signal) {
      case REVERSAL -> "e" + ion;
      case INSIDE -> ion + "i";
      case OUTSIDE -> ion + "o";
      default -> "i" + ion;
    };
  }

  private static Set<Signal> signals(String ion, @Nullable NamesContext names) {
    Set<Signal> signals = new LinkedHashSet<>();
    if (names != null) {
      for (TerminalNode name : names.NAME()) {
        signals.add(
            Stream.of(Signal.REVERSAL, Signal.INSIDE, Signal.OUTSIDE, Signal.TOTAL_CURRENT)
                .filter(signal -> name(ion, signal).equals(name.getText()))
                .findFirst()
                .orElseThrow(
                    () -> Syntax.fault(names, name + " is not a variable of the ion " + ion)));
      }
    }
    return signals;
  }
}
