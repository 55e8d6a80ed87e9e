package org.dualcable.formats.nmodl.internal.syntax;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.dualcable.formats.nmodl.internal.NmodlParser.CallContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.DeclarationContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.RoutineContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.SolveContext;

/** Tells the routines that a simulation runs from those that are only there for hoc to call. */
final class CallGraph {
  private CallGraph() {}

  /** The declarations, without any PROCEDURE or FUNCTION that no block leads to. */
  static List<DeclarationContext> reached(List<DeclarationContext> declarations) {
    List<DeclarationContext> reached = new ArrayList<>();
    Map<String, DeclarationContext> waiting = new HashMap<>();
    for (DeclarationContext declaration : declarations) {
      if (declaration instanceof RoutineContext routine) {
        waiting.put(routine.NAME().getText(), routine);
      } else {
        reached.add(declaration);
      }
    }
    for (int i = 0; i < reached.size(); i++) {
      List<DeclarationContext> caller = List.of(reached.get(i));
      Stream.concat(
              Syntax.find(caller, CallContext.class).stream().map(CallContext::NAME),
              Syntax.find(caller, SolveContext.class).stream().map(solve -> solve.NAME(0)))
          .filter(name -> waiting.containsKey(name.getText()))
          .forEach(name -> reached.add(waiting.remove(name.getText())));
    }
    return reached;
  }
}
