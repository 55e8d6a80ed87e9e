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
import java.util.TreeMap;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.dualcable.formats.nmodl.internal.NmodlParser.AssignmentContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.BlockContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.CallContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.DeclarationContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.DefineContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.EntryContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.FileLocalsContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.FunctionTableContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.HookContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.NameContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.PropertyContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReceiveContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReferenceContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.RoutineContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.SignedContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.SystemContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.TableContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnitAliasContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnitConstantContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnitDefinitionContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnitsBlockContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.VariableContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.VariablesContext;
import org.dualcable.mechanisms.Unit;
import org.jspecify.annotations.Nullable;

/** All that a file declares: its interface, variables and blocks. */
public final class Declarations {
  /** A PARAMETER, or one element of it, as the mechanism will declare it. */
  public record ParameterSlot(String name, double defaultValue, Unit unit) {}

  private static final List<String> HOOKS =
      List.of("BEFORE INITIAL", "AFTER INITIAL", "BEFORE BREAKPOINT", "AFTER SOLVE", "BEFORE STEP");

  public final Path file;
  public final NeuronBlock neuron;
  public final Bindings bindings;
  public final Map<String, Variable> variables = new LinkedHashMap<>();

  public final List<ParameterSlot> parameters = new ArrayList<>();
  public final Map<String, RoutineContext> routines = new HashMap<>();
  public final Map<String, SystemContext> systems = new HashMap<>();
  public final Set<String> notes = new LinkedHashSet<>();

  /** The values that the file gives to variables which the model sets, such as celsius. */
  public final Map<String, Double> ignoredValues = new LinkedHashMap<>();

  /** The number of arguments of each FUNCTION_TABLE. */
  public final Map<String, Integer> tables = new LinkedHashMap<>();

  /** The tables that the blocks use and that have no values yet. */
  public final Set<String> missingTables = new LinkedHashSet<>();

  /** The concentrations that INITIAL sets without regard to the model's value. */
  public final Set<String> restarted = new HashSet<>();

  /** The names that a simulation may assign to. */
  public final Set<String> written = new HashSet<>();

  private final Map<String, BlockContext> entries = new HashMap<>();
  private final Units units = new Units();
  private @Nullable ReceiveContext receive;

  public Declarations(
      Path file, List<DeclarationContext> declarations, Valences valences, Bindings bindings) {
    this.file = file;
    this.bindings = bindings;
    neuron = new NeuronBlock(file, declarations);
    Syntax.find(declarations, PropertyContext.class).forEach(line -> neuron.add(line, valences));
    declarations.forEach(this::declare);
    List<DeclarationContext> running = CallGraph.reached(declarations);
    Syntax.find(running, AssignmentContext.class)
        .forEach(assignment -> written.add(assignment.reference().NAME().getText()));
    for (CallContext call : Syntax.find(running, CallContext.class)) {
      if (call.NAME().getText().equals("state_discontinuity") && call.expression(0) != null) {
        written.add(call.expression(0).getStart().getText());
      }
    }
    Set<String> read = new HashSet<>();
    Syntax.find(declarations, NameContext.class).forEach(name -> read.add(name.start.getText()));
    settleKinds(read);
    if (receive != null && !neuron.isPoint()) {
      throw Syntax.fault(receive, "NET_RECEIVE needs a POINT_PROCESS");
    }
    if (!Syntax.find(declarations, TableContext.class).isEmpty()) {
      notes.add("TABLE is evaluated exactly, as in NEURON with usetable = 0");
    }
    if (neuron.isLibrary()) {
      notes.add("SUFFIX nothing declares functions for hoc, so the mechanism is empty");
    }
    for (String pointer : neuron.listed("POINTER")) {
      notes.add("POINTER " + pointer + " must be linked to a state or a voltage");
    }
  }

  /** A block that NEURON itself runs, such as INITIAL, BREAKPOINT or AFTER SOLVE. */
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
    } else if (declaration instanceof FunctionTableContext table) {
      once(tables, table.NAME().getText(), table.formals().NAME().size(), table);
    } else if (declaration instanceof HookContext hook) {
      String name = hook.when.getText() + " " + hook.kind.getText();
      if (!HOOKS.contains(name)) {
        throw Syntax.fault(hook, name + " is not one of " + String.join(", ", HOOKS));
      }
      once(entries, name, hook.block(), hook);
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
    if (neuron.provides(name)) {
      if (line.value != null) {
        notes.add("the value of " + name + " in the file is ignored: the model sets it");
        ignoredValues.put(name, value);
      }
      if (kind == Variable.Kind.STATE && NeuronBlock.BUILT_IN.containsKey(name)) {
        throw Syntax.fault(line, name + " as a STATE is not supported");
      }
    }
    add(new Variable(name, kind, length(line.reference()), value, Syntax.text(line.unit())), line);
  }

  private void add(Variable variable, ParserRuleContext at) {
    String name = variable.name();
    if (neuron.provides(name)) {
      if (variable.length() > 0) {
        throw Syntax.fault(at, name + " cannot be an array");
      }
    } else {
      once(variables, name, variable, at);
    }
  }

  private void settleKinds(Set<String> read) {
    neuron.inputs.keySet().forEach(name -> override(name, Variable.Kind.INPUT));
    neuron.ionStates.keySet().forEach(name -> override(name, Variable.Kind.STATE));
    neuron.listed("POINTER").forEach(name -> override(name, Variable.Kind.POINTER));
    for (String current : neuron.currents()) {
      variables.putIfAbsent(current, Variable.scalar(current, Variable.Kind.ASSIGNED));
    }
    // An ASSIGNED variable that nothing assigns is there to be set from outside.
    variables.replaceAll(
        (name, variable) ->
            variable.kind() == Variable.Kind.ASSIGNED
                    && read.contains(name)
                    && !written.contains(name)
                    && (neuron.listed("RANGE").contains(name)
                        || neuron.listed("GLOBAL").contains(name))
                ? variable.as(Variable.Kind.PARAMETER)
                : variable);
    new TreeMap<>(bindings.constants()).forEach(this::freeze);
    for (Variable variable : variables.values()) {
      if (variable.kind() == Variable.Kind.PARAMETER) {
        for (String slot : variable.slots()) {
          parameters.add(new ParameterSlot(slot, variable.value(), Units.of(variable.unit())));
        }
      }
    }
  }

  private void freeze(String name, double value) {
    variables.put(name, new Variable(name, Variable.Kind.CONSTANT, 0, value, ""));
    notes.add(name + " bounds a loop or chooses an element, so it has no sensitivities");
  }

  /** The default of each parameter. */
  public List<Double> defaults() {
    return parameters.stream().map(ParameterSlot::defaultValue).toList();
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
