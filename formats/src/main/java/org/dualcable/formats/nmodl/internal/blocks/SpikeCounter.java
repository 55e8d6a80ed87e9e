package org.dualcable.formats.nmodl.internal.blocks;

import java.util.List;
import java.util.Optional;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.dualcable.formats.nmodl.internal.NmodlParser.AssignmentContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.BlockContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ChoiceContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ConditionalContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ConnectionInitialContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.LocalNamesContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.ReceiveContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.StatementContext;
import org.dualcable.formats.nmodl.internal.syntax.Syntax;

/**
 * Recognises {@code net_send(Cdur, nspike)}: an argument of NET_RECEIVE that only counts up, in a
 * block that ignores every flag but 0 and that count. An event with a lower flag is void for good.
 */
final class SpikeCounter {
  private SpikeCounter() {}

  /** The name of such an argument. */
  static Optional<String> of(ReceiveContext receive) {
    List<StatementContext> running =
        receive.block().statement().stream()
            .filter(statement -> !(statement instanceof ConnectionInitialContext))
            .toList();
    return receive.formals().NAME().stream()
        .skip(1)
        .map(TerminalNode::getText)
        .filter(name -> onlyCountsUp(running, name) && ignoresOtherFlags(running, name))
        .findFirst();
  }

  private static boolean onlyCountsUp(List<StatementContext> statements, String name) {
    return Syntax.find(statements, AssignmentContext.class).stream()
        .filter(assignment -> assignment.reference().getText().equals(name))
        .map(assignment -> assignment.expression().getText())
        .allMatch(List.of(name + "+1", "1+" + name)::contains);
  }

  private static boolean ignoresOtherFlags(List<StatementContext> statements, String name) {
    return statements.stream()
        .allMatch(
            statement ->
                statement instanceof LocalNamesContext
                    || (statement instanceof ChoiceContext choice
                        && ignoresOtherFlags(choice.conditional(), name)));
  }

  private static boolean ignoresOtherFlags(ConditionalContext choice, String name) {
    BlockContext otherwise = choice.block(1);
    return List.of("flag==0", "!flag", "flag==" + name, name + "==flag")
            .contains(choice.expression().getText())
        && (choice.conditional() == null || ignoresOtherFlags(choice.conditional(), name))
        && (otherwise == null || ignoresOtherFlags(otherwise.statement(), name));
  }
}
