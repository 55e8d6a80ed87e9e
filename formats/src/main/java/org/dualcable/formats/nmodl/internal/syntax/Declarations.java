package org.dualcable.formats.nmodl.internal.syntax;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.dualcable.formats.InputException;
import org.dualcable.formats.nmodl.internal.NmodlParser.AssignmentContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.BlockContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.CallContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.DeclarationContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.DefineContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.EntryContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.FileLocalsContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.IndependentContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ListedContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.NameContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.NeuronContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.PropertyContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReceiveContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReferenceContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.RoutineContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.SignedContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.SystemContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.TableContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.TitleContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnitAliasContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnitConstantContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnitDefinitionContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnitsBlockContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UseIonContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.VariableContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.VariablesContext;
import org.dualcable.formats.nmodl.internal.symbolic.Symbol;
import org.dualcable.mechanisms.Unit;
import org.dualcable.mechanisms.internal.Signal;
import org.jspecify.annotations.Nullable;

/** All that a file declares: its interface, variables and blocks. */
public final class Declarations {
  /** A PARAMETER, or one element of it, as the mechanism will declare it. */
  public record ParameterSlot(String name, double defaultValue, Unit unit) {}

  private static final Map<String, Signal> BUILT_IN =
      Map.of(
          "v", Signal.VOLTAGE,
          "t", Signal.TIME,
          "dt", Signal.DT,
          "celsius", Signal.TEMPERATURE,
          "diam", Signal.DIAMETER,
          "area", Signal.AREA);

  public final Path file;
  public final Map<String, Variable> variables = new LinkedHashMap<>();

  /** What is loaded at the start of each block, by slot. */
  public final Map<String, Symbol.Input> inputs = new LinkedHashMap<>();

  /** The concentrations that the file writes, by slot. */
  public final Map<String, Symbol.Input> concentrations = new LinkedHashMap<>();

  public final List<ParameterSlot> parameters = new ArrayList<>();
  public final List<IonUse> ions = new ArrayList<>();
  public final Map<String, RoutineContext> routines = new HashMap<>();
  public final Map<String, SystemContext> systems = new HashMap<>();
  public final Set<String> notes = new LinkedHashSet<>();

  /** The values that the file gives to variables which the model sets, such as celsius. */
  public final Map<String, Double> ignoredValues = new LinkedHashMap<>();

  /** The names that are assigned to anywhere. */
  public final Set<String> written = new HashSet<>();

  private final Map<String, Set<String>> lists = new HashMap<>();
  private final Map<String, BlockContext> entries = new HashMap<>();
  private final Units units = new Units();
  private @Nullable TitleContext title;
  private @Nullable ReceiveContext receive;

  public Declarations(
      Path file, List<DeclarationContext> declarations, Map<String, Integer> valences) {
    this.file = file;
    if (Syntax.find(declarations, NeuronContext.class).isEmpty()) {
      throw new InputException(file, "there is no NEURON block, so this is not a mechanism");
    }
    BUILT_IN.forEach((name, signal) -> inputs.put(name, new Symbol.Input(signal, 0)));
    Syntax.find(declarations, PropertyContext.class).forEach(line -> property(line, valences));
    declarations.forEach(this::declare);
    Syntax.find(declarations, AssignmentContext.class)
        .forEach(assignment -> written.add(assignment.reference().NAME().getText()));
    for (CallContext call : Syntax.find(declarations, CallContext.class)) {
      if (call.NAME().getText().equals("state_discontinuity") && call.expression(0) != null) {
        written.add(call.expression(0).getStart().getText());
      }
    }
    Set<String> read = new HashSet<>();
    Syntax.find(declarations, NameContext.class).forEach(name -> read.add(name.start.getText()));
    settleKinds(read);
    if (!Syntax.find(declarations, TableContext.class).isEmpty()) {
      notes.add("TABLE is evaluated exactly, as in NEURON with usetable = 0");
    }
    if (receive != null && !isPoint()) {
      throw Syntax.fault(receive, "NET_RECEIVE needs a POINT_PROCESS");
    }
  }

  /** The SUFFIX or POINT_PROCESS, or else the file's own name, as in NEURON. */
  public String name() {
    return title != null
        ? title.NAME().getText()
        : String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "");
  }

  /** Where the file states its name. */
  public Optional<Token> nameToken() {
    return Optional.ofNullable(title).map(stated -> stated.NAME().getSymbol());
  }

  public boolean isPoint() {
    return title != null && title.kind.getText().equals("POINT_PROCESS");
  }

  /** The names after a keyword of the NEURON block, such as POINTER. */
  public Set<String> listed(String keyword) {
    return lists.computeIfAbsent(keyword, unused -> new LinkedHashSet<>());
  }

  /** The INITIAL or BREAKPOINT block. */
  public Optional<BlockContext> entry(String keyword) {
    return Optional.ofNullable(entries.get(keyword));
  }

  public Optional<ReceiveContext> receive() {
    return Optional.ofNullable(receive);
  }

  /** The length that a declaration such as {@code ca[4]} gives, or 0 for a scalar. */
  public int length(ReferenceContext declared) {
    if (declared.expression() == null) {
      return 0;
    }
    String text = declared.expression().getText();
    double length = text.matches("[0-9]+") ? Double.parseDouble(text) : constant(text, declared);
    if (length != (int) length || length < 1 || length > Variable.MAX_LENGTH) {
      throw Syntax.fault(declared, "an array must have 1 to " + Variable.MAX_LENGTH + " elements");
    }
    return (int) length;
  }

  private double constant(String name, ParserRuleContext at) {
    Variable defined = variables.get(name);
    if (defined == null || defined.kind() != Variable.Kind.CONSTANT) {
      throw Syntax.fault(at, "'" + name + "' must be a number or a name from DEFINE");
    }
    return defined.value();
  }

  private void property(PropertyContext property, Map<String, Integer> valences) {
    if (property instanceof TitleContext named) {
      if (title != null) {
        throw Syntax.fault(named, "the mechanism is already named " + name());
      }
      title = named;
      if (name().equals("nothing")) {
        throw Syntax.fault(named, "SUFFIX nothing declares functions for hoc, not a mechanism");
      }
    } else if (property instanceof ListedContext list && list.names() != null) {
      list.names().NAME().forEach(name -> listed(list.kind.getText()).add(name.getText()));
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
          concentrations.put(use.name(what), new Symbol.Input(what, use.ion()));
        }
      }
    }
  }

  private void declare(DeclarationContext declaration) {
    if (declaration instanceof VariablesContext block) {
      block.variable().forEach(line -> variable(line, Variable.Kind.valueOf(block.kind.getText())));
    } else if (declaration instanceof UnitsBlockContext block) {
      block.unitDefinition().forEach(this::unit);
    } else if (declaration instanceof DefineContext define) {
      constant(define.NAME(), Syntax.number(define.NUMBER(), define), define);
    } else if (declaration instanceof FileLocalsContext locals) {
      for (ReferenceContext local : locals.reference()) {
        add(new Variable(local.NAME().getText(), Variable.Kind.LOCAL, length(local), 0, ""), local);
      }
    } else if (declaration instanceof IndependentContext time) {
      if (!time.NAME().getText().equals("t")) {
        throw Syntax.fault(time, "an INDEPENDENT variable other than t is not supported");
      }
    } else if (declaration instanceof EntryContext entry) {
      once(entries, entry.kind.getText(), entry.block(), entry);
    } else if (declaration instanceof SystemContext system) {
      once(systems, system.NAME().getText(), system, system);
    } else if (declaration instanceof RoutineContext routine) {
      once(routines, routine.NAME().getText(), routine, routine);
    } else if (declaration instanceof ReceiveContext block) {
      once(entries, "NET_RECEIVE", block.block(), block);
      receive = block;
    }
  }

  private void unit(UnitDefinitionContext definition) {
    if (definition instanceof UnitAliasContext alias) {
      units.alias(alias);
    } else if (definition instanceof UnitConstantContext constant) {
      constant(constant.NAME(), units.value(constant), constant);
    }
  }

  private void constant(TerminalNode name, double value, ParserRuleContext at) {
    add(new Variable(name.getText(), Variable.Kind.CONSTANT, 0, value, ""), at);
  }

  private void variable(VariableContext line, Variable.Kind kind) {
    String name = line.reference().NAME().getText();
    SignedContext given = line.value != null ? line.value : line.first;
    double value = given != null ? Syntax.number(given, line) : 0;
    if (line.defined != null) {
      value = constant(line.defined.getText(), line);
    }
    if (line.value != null && kind != Variable.Kind.PARAMETER && kind != Variable.Kind.CONSTANT) {
      throw Syntax.fault(line, name + " cannot be given a value in " + kind + "; use INITIAL");
    }
    if (inputs.containsKey(name) || concentrations.containsKey(name)) {
      if (line.value != null) {
        notes.add("the value of " + name + " in the file is ignored: the model sets it");
        ignoredValues.put(name, value);
      }
      if (kind == Variable.Kind.STATE && BUILT_IN.containsKey(name)) {
        throw Syntax.fault(line, name + " as a STATE is not supported");
      }
    }
    add(new Variable(name, kind, length(line.reference()), value, Syntax.text(line.unit())), line);
  }

  private void add(Variable variable, ParserRuleContext at) {
    String name = variable.name();
    if (inputs.containsKey(name) || concentrations.containsKey(name)) {
      if (variable.length() > 0) {
        throw Syntax.fault(at, name + " cannot be an array");
      }
    } else {
      once(variables, name, variable, at);
    }
  }

  private void settleKinds(Set<String> read) {
    inputs.keySet().forEach(name -> override(name, Variable.Kind.INPUT));
    concentrations.keySet().forEach(name -> override(name, Variable.Kind.STATE));
    listed("POINTER").forEach(name -> override(name, Variable.Kind.POINTER));
    for (String current : currents()) {
      variables.putIfAbsent(current, Variable.scalar(current, Variable.Kind.ASSIGNED));
    }
    // An ASSIGNED variable that nothing assigns is there to be set from outside.
    variables.replaceAll(
        (name, variable) ->
            variable.kind() == Variable.Kind.ASSIGNED
                    && read.contains(name)
                    && !written.contains(name)
                    && (listed("RANGE").contains(name) || listed("GLOBAL").contains(name))
                ? variable.as(Variable.Kind.PARAMETER)
                : variable);
    for (Variable variable : variables.values()) {
      if (variable.kind() == Variable.Kind.PARAMETER) {
        for (String slot : variable.slots()) {
          parameters.add(new ParameterSlot(slot, variable.value(), Units.of(variable.unit())));
        }
      }
    }
  }

  /** The default of each parameter. */
  public List<Double> defaults() {
    return parameters.stream().map(ParameterSlot::defaultValue).toList();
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

  private void override(String name, Variable.Kind kind) {
    variables.put(name, Variable.scalar(name, kind));
  }

  private static <V> void once(Map<String, V> map, String name, V value, ParserRuleContext at) {
    if (map.putIfAbsent(name, value) != null) {
      throw Syntax.fault(at, name + " is declared twice");
    }
  }
}
