package org.dualcable.formats.nmodl.internal.mechanism;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.dualcable.formats.nmodl.internal.NmodlParser.DeclarationContext;
import org.dualcable.formats.nmodl.internal.blocks.NeedsConstant;
import org.dualcable.formats.nmodl.internal.symbolic.FunctionTable;
import org.dualcable.formats.nmodl.internal.syntax.Bindings;
import org.dualcable.formats.nmodl.internal.syntax.Declarations;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;
import org.dualcable.formats.nmodl.internal.syntax.Valences;
import org.dualcable.mechanisms.Mechanism;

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

  public boolean readsTime() {
    return blocks.readsTime();
  }

  /** Whether net_send or WATCH gives it threshold events. */
  public boolean hasEvents() {
    return blocks.hasEvents();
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
