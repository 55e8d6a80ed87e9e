package org.dualcable.solver.internal.plan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualcable.mechanisms.Mechanism;
import org.dualcable.solver.ModelException;
import org.dualcable.solver.internal.stimuli.Balance;
import org.dualcable.solver.internal.stimuli.VariableSource;
import org.dualcable.solver.internal.support.NameList;

/** Finds the variables of a group that are played or balanced. */
final class VariableSources {
  private VariableSources() {}

  /** The position of each one's source in the entry's stack. */
  static Map<String, Integer> of(Group.Entry entry) {
    Map<String, Integer> sources = new HashMap<>();
    for (int position = 0; position < entry.stack().size(); position++) {
      Instance instance = entry.stack().get(position);
      if (instance.setup.mechanism() instanceof VariableSource source) {
        boolean isBalance = source instanceof Balance;
        require(source.variable(), variables(entry, !isBalance), instance, entry);
        if (source instanceof Balance balance) {
          balance.currents.forEach(name -> require(name, currents(entry), instance, entry));
        }
        if (sources.put(source.variable(), position) != null) {
          throw new ModelException(
              instance.subject,
              "two things set %s at %s".formatted(source.variable(), entry.site().describe()));
        }
      }
    }
    return sources;
  }

  private static List<String> variables(Group.Entry entry, boolean withInputs) {
    List<String> names = new ArrayList<>();
    for (Instance instance : entry.stack()) {
      Mechanism mechanism = instance.setup.mechanism();
      String prefix = instance.setup.name() + ".";
      if (!(mechanism instanceof VariableSource)) {
        mechanism.parameters().forEach(parameter -> names.add(prefix + parameter.name()));
      }
      if (withInputs) {
        mechanism.links().forEach(link -> names.add(prefix + link.name()));
        instance
            .profile
            .ions()
            .forEach(
                ion -> names.addAll(List.of("e" + ion.name(), ion.name() + "i", ion.name() + "o")));
      }
    }
    return names;
  }

  private static List<String> currents(Group.Entry entry) {
    List<String> names = new ArrayList<>();
    for (Instance instance : entry.stack()) {
      if (!instance.isPoint()) {
        names.add(instance.setup.name());
      }
      instance.profile.ions().forEach(ion -> names.add("i" + ion.name()));
    }
    return names;
  }

  private static void require(String name, List<String> known, Instance source, Group.Entry entry) {
    if (!known.contains(name)) {
      throw new ModelException(
          source.subject,
          "there is no '%s' at %s; it has %s"
              .formatted(name, entry.site().describe(), NameList.list(known)));
    }
  }
}
