package org.dualcable.formats.export;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.dualcable.solver.internal.equations.Equations.Variable;

/**
 * Writes a program as an NMODL file.
 *
 * <p>A signal is another node's voltage at the start of the host's step. NEURON reads it through a
 * pointer. Arbor has none, so a relay turns the voltage into a vanishing current of an ion, which
 * the mechanism reads; outputs leave by the same means.
 */
final class NmodlWriter {
  /** Ions that carry signals have currents this much smaller than the signal. */
  private static final String FAINT = "1e-60";

  private static final int WIDTH = 90;
  private static final String INDENT = "    ";

  private final StepAssignments program;
  private final boolean arbor;
  private final CopyPurpose copy;
  private final StringBuilder text = new StringBuilder();
  private final Set<String> functions = new TreeSet<>();
  private final List<String> assigned =
      new ArrayList<>(List.of("steps", "now", "i_base", "g_base", "v_base", "vm", "vm_solved"));

  private final List<String> listening = new ArrayList<>();
  private final List<String> remembering = new ArrayList<>();
  private final List<String> outputs = new ArrayList<>();
  private int signals;

  private NmodlWriter(StepAssignments program, Host host) {
    this.program = program;
    arbor = host == Host.ARBOR;
    copy = program.copy;
    if (copy != CopyPurpose.MODEL) {
      assigned.addAll(List.of("vm_next", "dvm", "dvm_solved"));
    }
    if (copy == CopyPurpose.SENSOR) {
      signal(0);
      signal(0);
    }
    for (Variable input : program.inputs) {
      String name = program.names.of(input);
      listen(name, copy.lag);
      if (program.hearsSensitivity(input)) {
        listen(NmodlNames.sensitivity(name), copy.lag - 1);
      }
    }
    program.report.forEach(stage -> stage.assignments().forEach(one -> outputs.add(one.target())));
    assigned.addAll(outputs);
  }

  /** The file's text. {@code values} are the defaults of its parameters and seeds, by name. */
  static String write(StepAssignments program, Host host, Map<String, Double> values) {
    NmodlWriter file = new NmodlWriter(program, host);
    file.declarations(values);
    file.initial();
    file.breakpoint();
    file.step();
    for (String function : Resources.text("functions.mod").split("\n\n", -1)) {
      if (file.functions.stream().anyMatch(name -> function.contains("FUNCTION " + name + "("))) {
        file.text.append('\n').append(function.strip()).append('\n');
      }
    }
    return file.text.toString();
  }

  private void listen(String name, int delay) {
    assigned.add(name);
    listening.add(name + " = " + signal(delay));
  }

  /** Declares the next signal, and returns the name of what it was some steps ago. */
  private String signal(int delay) {
    String heard = "heard" + signals++;
    assigned.add(heard);
    for (int ago = delay; ago > 0; ago--) {
      assigned.add(heard + "_" + ago);
      remembering.add(heard + "_" + ago + " = " + (ago > 1 ? heard + "_" + (ago - 1) : heard));
    }
    return delay > 0 ? heard + "_" + delay : heard;
  }

  private void declarations(Map<String, Double> values) {
    String purpose =
        switch (copy) {
          case MODEL -> "The equations of";
          case GRADIENT -> "The sensitivity equations of";
          case SENSOR -> "A sensor of the homeostatic error, with";
        };
    text.append(": %s %s.\n".formatted(purpose, NmodlNames.comment(program.part.title)));
    text.append(": Written by dualcable for steps of %s ms.\n".formatted(program.dt));
    text.append(": s_ is a state, p_ a parameter, u_ an input, and vm the membrane potential.\n");
    if (copy != CopyPurpose.MODEL) {
      text.append(": A leading d marks the sensitivity to the parameter that the dp_ select.\n");
      text.append(": It is the exact derivative of these fixed steps. On a train of spikes that\n");
      text.append(": can be far from the derivative of the model, even in sign.\n");
    }
    List<String> pointers =
        new ArrayList<>(copy == CopyPurpose.GRADIENT ? List.of("v_peer") : List.of());
    List<String> head = new ArrayList<>();
    head.add((arbor ? "JUNCTION_PROCESS " : "POINT_PROCESS ") + program.name);
    head.add("NONSPECIFIC_CURRENT i");
    for (int i = 0; i < signals; i++) {
      pointers.add("signal" + i);
      head.addAll(arbor ? List.of("USEION signal%d READ isignal%d".formatted(i, i)) : List.of());
    }
    if (arbor) {
      outputs.forEach(out -> head.add("USEION %s WRITE i%s".formatted(out, out)));
    } else {
      head.addAll(wrapped("POINTER ", pointers, ", "));
    }
    head.addAll(wrapped("RANGE ", values.keySet(), ", "));
    head.addAll(wrapped("RANGE ", assigned, ", "));
    block("NEURON", head);
    List<String> parameters = new ArrayList<>();
    values.forEach((name, value) -> parameters.add(name + " = " + Statements.number(value)));
    block("PARAMETER", parameters);
    List<String> declared = new ArrayList<>(assigned);
    if (!arbor) {
      declared.addAll(List.of("v", "i"));
      declared.addAll(pointers);
    }
    block("ASSIGNED", wrapped("", declared, " "));
    block("STATE", wrapped("", program.states, " "));
  }

  private void initial() {
    Statements statements = new Statements();
    List<String> lines =
        new ArrayList<>(List.of(": The node is held at its start until its first step."));
    lines.addAll(statements.assign(program.hold.assignments()));
    lines.add("steps = " + (-1 - copy.lag - program.settling));
    outputs.forEach(out -> lines.add(out + " = 0"));
    block("INITIAL", statements, lines);
  }

  private void breakpoint() {
    List<String> lines = new ArrayList<>(List.of("SOLVE after_voltage"));
    lines.add("i = i_base + g_base * (v - v_base)");
    if (arbor) {
      outputs.forEach(out -> lines.add("i%s = %s * %s".formatted(out, out, FAINT)));
    }
    for (int i = 0; !arbor && i < signals; i++) {
      lines.add("heard%d = signal%d".formatted(i, i));
    }
    block("BREAKPOINT", lines);
  }

  /** It is all one block, since Arbor's compiler mistranslates several calls of procedures. */
  private void step() {
    List<String> lines = new ArrayList<>();
    for (int i = 0; arbor && i < signals; i++) {
      lines.add("heard%d = isignal%d / %s".formatted(i, i, FAINT));
    }
    lines.addAll(
        switch (copy) {
          case MODEL -> List.of("vm_solved = v");
          case GRADIENT -> List.of("vm_solved = vm_next", "vm_next = v_peer", "dvm_solved = v");
          case SENSOR -> List.of("vm_solved = vm_next", "vm_next = heard0", "dvm_solved = heard1");
        });
    lines.add("steps = steps + 1");
    String dt = Statements.number(program.dt);
    long start = -program.settling;
    Statements statements = new Statements();
    List<String> first = new ArrayList<>(listening);
    first.addAll(stages(statements, program.begin));
    lines.addAll(when("steps == " + start, first));
    List<String> later = new ArrayList<>(List.of("now = (steps - 1) * " + dt));
    later.addAll(stages(statements, program.finish));
    lines.addAll(when("steps > " + start, later));
    List<String> every = new ArrayList<>(List.of("now = steps * " + dt));
    every.addAll(stages(statements, program.report));
    every.addAll(listening);
    every.addAll(stages(statements, program.prepare));
    lines.addAll(when("steps >= " + start, every));
    lines.addAll(remembering);
    block(arbor ? "DERIVATIVE after_voltage" : "PROCEDURE after_voltage()", statements, lines);
  }

  private static List<String> when(String condition, List<String> lines) {
    List<String> guarded = new ArrayList<>(List.of("", "if (" + condition + ") {"));
    lines.stream().dropWhile(String::isEmpty).forEach(line -> guarded.add(INDENT + line));
    guarded.add("}");
    return guarded;
  }

  private static List<String> stages(Statements statements, List<StepAssignments.Stage> stages) {
    List<String> lines = new ArrayList<>();
    for (StepAssignments.Stage stage : stages) {
      if (!stage.assignments().isEmpty()) {
        lines.addAll(List.of("", ": " + stage.purpose()));
        lines.addAll(statements.assign(stage.assignments()));
      }
    }
    return lines;
  }

  /** A block, with the locals of its statements. */
  private void block(String heading, Statements statements, List<String> body) {
    List<String> lines = wrapped("", statements.locals, ", ");
    for (int i = 0; i < lines.size(); i++) {
      lines.set(i, (i == 0 ? "LOCAL " : INDENT) + lines.get(i) + (i + 1 < lines.size() ? "," : ""));
    }
    lines.addAll(body);
    functions.addAll(statements.functions);
    block(heading, lines);
  }

  private void block(String heading, List<String> lines) {
    if (!lines.isEmpty()) {
      text.append('\n').append(heading).append(" {\n");
      lines.forEach(line -> text.append((INDENT + line).stripTrailing()).append('\n'));
      text.append("}\n");
    }
  }

  private static List<String> wrapped(String start, Iterable<String> words, String separator) {
    List<String> lines = new ArrayList<>();
    for (String word : words) {
      int last = lines.size() - 1;
      if (last >= 0 && lines.get(last).length() + word.length() < WIDTH) {
        lines.set(last, lines.get(last) + separator + word);
      } else {
        lines.add(start + word);
      }
    }
    return lines;
  }
}
