package org.dualcable.formats.export;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.dualcable.solver.internal.equations.Equations.Variable;

/**
 * Gives variables their NMODL names. A user's name is only ever cut down to harmless characters,
 * and a prefix keeps it clear of keywords and of the names in the hosts' generated code.
 */
final class NmodlNames {
  private static final int LONGEST = 40;

  private final Map<Variable, String> given = new HashMap<>();
  private final Set<String> taken = new HashSet<>();

  /** The text as part of an identifier. */
  static String identifier(String text) {
    return shortened(text, LONGEST).replaceAll("[^A-Za-z0-9]+", "_");
  }

  /** The text as part of a one-line comment. */
  static String comment(String text) {
    return shortened(text, 2 * LONGEST).replaceAll("[^A-Za-z0-9 _.,()-]", "_");
  }

  /** The name of a variable's sensitivity. */
  static String sensitivity(String name) {
    return "d" + name;
  }

  String of(Variable variable) {
    return switch (variable.role()) {
      case VOLTAGE -> "vm";
      case PEER_VOLTAGE -> "v_peer";
      case TIME -> "now";
      case STATE -> given.computeIfAbsent(variable, unused -> unique("s_", variable));
      case FIXED -> given.computeIfAbsent(variable, unused -> unique("p_", variable));
      case DRIVEN -> given.computeIfAbsent(variable, unused -> unique("u_", variable));
    };
  }

  /** NEURON derives further names from each: it appends 0 to a state, and _columnindex to any. */
  private String unique(String prefix, Variable variable) {
    String stem = prefix + identifier(variable.name()).replace("columnindex", "column");
    String name = stem;
    for (int twin = 2; taken.contains(name) || taken.contains(name + "0"); twin++) {
      name = stem + "_" + twin;
    }
    taken.add(name);
    taken.add(name + "0");
    return name;
  }

  private static String shortened(String text, int length) {
    return text.substring(0, Math.min(length, text.length()));
  }
}
