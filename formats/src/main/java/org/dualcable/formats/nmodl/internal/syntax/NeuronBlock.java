package org.dualcable.formats.nmodl.internal.syntax;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.antlr.v4.runtime.Token;
import org.dualcable.formats.InputException;
import org.dualcable.formats.nmodl.internal.NmodlParser.DeclarationContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ListedContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.NeuronContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.PropertyContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.TitleContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UseIonContext;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.mechanisms.internal.Signal;
import org.jspecify.annotations.Nullable;

/** What a file's NEURON block says: its name, and what it exchanges with the simulator. */
public final class NeuronBlock {
  static final Map<String, Signal> BUILT_IN =
      Map.of(
          "v", Signal.VOLTAGE,
          "t", Signal.TIME,
          "dt", Signal.DT,
          "celsius", Signal.TEMPERATURE,
          "diam", Signal.DIAMETER,
          "area", Signal.AREA);

  /** What is loaded at the start of each block, by slot. */
  public final Map<String, Symbol.Input> inputs = new LinkedHashMap<>();

  /** The concentrations and reversal potentials that the file writes, by slot. */
  public final Map<String, Symbol.Input> ionStates = new LinkedHashMap<>();

  public final List<IonUse> ions = new ArrayList<>();

  private final Path file;
  private final Map<String, Set<String>> lists = new HashMap<>();
  private @Nullable TitleContext title;

  NeuronBlock(Path file, List<DeclarationContext> declarations) {
    this.file = file;
    if (Syntax.find(declarations, NeuronContext.class).isEmpty()) {
      throw new InputException(file, "there is no NEURON block, so this is not a mechanism");
    }
    BUILT_IN.forEach((name, signal) -> inputs.put(name, new Symbol.Input(signal, 0)));
  }

  /** The SUFFIX or POINT_PROCESS, or else the file's own name, as in NEURON. */
  public String name() {
    return title != null && !isLibrary() ? title.NAME().getText() : ModFolder.stem(file);
  }

  /** Where the file states its name. */
  public Optional<Token> nameToken() {
    return Optional.ofNullable(title).map(stated -> stated.NAME().getSymbol());
  }

  public boolean isPoint() {
    return title != null && title.kind.getText().equals("POINT_PROCESS");
  }

  /** Whether it says {@code SUFFIX nothing}, and so only declares functions for hoc. */
  public boolean isLibrary() {
    return title != null && title.NAME().getText().equals("nothing");
  }

  /** The names after a keyword, such as POINTER. */
  public Set<String> listed(String keyword) {
    return lists.getOrDefault(keyword, Set.of());
  }

  /** The names of all currents that the file writes. */
  public List<String> currents() {
    List<String> names = new ArrayList<>(listed("NONSPECIFIC_CURRENT"));
    names.addAll(listed("ELECTRODE_CURRENT"));
    ions.stream()
        .filter(use -> use.writes().contains(Signal.TOTAL_CURRENT))
        .forEach(use -> names.add(use.name(Signal.TOTAL_CURRENT)));
    return names;
  }

  /** Whether the simulator gives the variable its value, or its first one. */
  public boolean provides(String name) {
    return inputs.containsKey(name) || ionStates.containsKey(name);
  }

  void add(PropertyContext property, Valences valences) {
    if (property instanceof TitleContext named) {
      if (title != null) {
        throw Syntax.fault(named, "the mechanism is already named " + name());
      }
      title = named;
    } else if (property instanceof ListedContext list && list.names() != null) {
      Set<String> names = lists.computeIfAbsent(list.kind.getText(), key -> new LinkedHashSet<>());
      list.names().NAME().forEach(name -> names.add(name.getText()));
    } else if (property instanceof UseIonContext statement) {
      IonUse use = IonUse.of(statement, valences);
      if (ions.stream().anyMatch(other -> other.ion().equals(use.ion()))) {
        throw Syntax.fault(statement, "there are two USEION statements for " + use.ion().name());
      }
      ions.add(use);
      use.reads().forEach(what -> inputs.put(use.name(what), new Symbol.Input(what, use.ion())));
      for (Signal what : use.writes()) {
        if (what != Signal.TOTAL_CURRENT) {
          inputs.remove(use.name(what));
          ionStates.put(use.name(what), new Symbol.Input(what, use.ion()));
        }
      }
    }
  }
}
