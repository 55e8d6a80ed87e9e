package org.dualcable.formats.nmodl.internal.mechanism;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.dualcable.formats.nmodl.internal.NmodlParser.DeclarationContext;
import org.dualcable.formats.nmodl.internal.blocks.NeedsConstant;
import org.dualcable.formats.nmodl.internal.symbolic.FunctionTable;
import org.dualcable.formats.nmodl.internal.syntax.Bindings;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.dualcable.formats.nmodl.internal.syntax.ReadingOptions;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;
import org.dualcable.formats.nmodl.internal.syntax.Valences;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.mechanisms.internal.Phase;

/** A file and its mechanism, for one choice of its constants and tables. */
public final class LoadedFile {
  /** What all choices share. They are kept, since a thousand synapses may ask for the same. */
  private record Parsed(
      Path file,
      List<DeclarationContext> declarations,
      Valences valences,
      Map<Bindings, LoadedFile> variants) {}

  public final Declarations declared;
  public final Mechanism mechanism;
  private final Parsed parsed;
  private final RecordedBlocks blocks;

  private LoadedFile(Parsed parsed, Bindings bindings) {
    this.parsed = parsed;
    declared = new Declarations(parsed.file, parsed.declarations, parsed.valences, bindings);
    blocks = new RecordedBlocks(declared);
    mechanism = ImportedMechanisms.of(blocks);
  }

  static LoadedFile of(Path file, List<DeclarationContext> declarations, Valences valences) {
    return load(new Parsed(file, declarations, valences, new ConcurrentHashMap<>()), Bindings.NONE);
  }

  /** The PARAMETERs that bound a loop or choose an element, which the mechanism does not have. */
  public Set<String> constants() {
    return new TreeSet<>(declared.bindings.constants().keySet());
  }

  /** This file with another value for one of {@link #constants}. */
  public LoadedFile withConstant(String name, double value) {
    require(constants(), name, "PARAMETER that bounds a loop or chooses an element");
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException(name + " must be finite, not " + value);
    }
    return variant(declared.bindings.with(name, value));
  }

  /** This file with values for a FUNCTION_TABLE. */
  public LoadedFile withTable(String name, FunctionTable table) {
    require(declared.tables.keySet(), name, "FUNCTION_TABLE");
    if (table.x().size() > 1 && declared.tables.getOrDefault(name, 0) != 1) {
      throw new IllegalArgumentException(
          name + " does not have one argument, so its table can only be one number");
    }
    return variant(declared.bindings.with(name, table));
  }

  /** The variables that last from block to block, any of which can be {@link #keeping kept}. */
  public List<String> variables() {
    return blocks.persistence.slots;
  }

  /** The variables that hold a connection's further weights, by their position in NET_RECEIVE. */
  public Map<Integer, String> furtherWeights() {
    Map<Integer, String> weights = new TreeMap<>();
    List<String> slots = blocks.persistence.furtherArguments;
    for (int i = 0; i < slots.size(); i++) {
      // The others get their values from the connection's INITIAL.
      if (blocks.persistence.after(Phase.INITIAL, slots.get(i)).is(0)) {
        weights.put(i + 1, slots.get(i));
      }
    }
    return weights;
  }

  /** Whether its steps switch something that adaptive steps would make a threshold event. */
  public boolean switchesStepwise() {
    return !blocks.hasContinuousForm() && !Switching.of(declared).events().isEmpty();
  }

  /**
   * This file with a variable as a state, which links and probes can read and a model can start.
   */
  public LoadedFile keeping(String name) {
    require(new TreeSet<>(variables()), name, "variable that its blocks assign");
    return variant(declared.bindings.with(declared.bindings.options().keeping(name)));
  }

  /** This file with its {@code t} so many ms ahead of the model's. */
  public LoadedFile withTimeOffset(double offset) {
    return variant(declared.bindings.with(declared.bindings.options().withTimeOffset(offset)));
  }

  /**
   * This file if it has a continuous form. Otherwise a reading of it that has one, if there is any:
   * at the model's one temperature, or with its stepwise switches as threshold events.
   */
  public LoadedFile forAdaptiveSteps(OptionalDouble temperature) {
    ReadingOptions own = declared.bindings.options();
    return Stream.of(own, own.at(temperature), own.withSwitchesByEvents())
        .map(options -> options.equals(own) ? this : variant(declared.bindings.with(options)))
        .filter(file -> file.blocks.hasContinuousForm())
        .findFirst()
        .orElse(this);
  }

  private void require(Set<String> known, String name, String kind) {
    if (!known.contains(name)) {
      throw new IllegalArgumentException(
          "%s has no %s called '%s'; it has %s".formatted(mechanism.name(), kind, name, known));
    }
  }

  private LoadedFile variant(Bindings bindings) {
    return parsed.variants.computeIfAbsent(bindings, chosen -> load(parsed, chosen));
  }

  private static LoadedFile load(Parsed parsed, Bindings bindings) {
    try {
      return Syntax.shallow(parsed.file, () -> new LoadedFile(parsed, bindings));
    } catch (NeedsConstant needed) {
      return load(parsed, bindings.with(needed.name, needed.defaultValue));
    }
  }
}
