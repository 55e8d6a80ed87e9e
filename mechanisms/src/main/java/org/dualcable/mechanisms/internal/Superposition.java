package org.dualcable.mechanisms.internal;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;

/**
 * Reads off a synapse's recorded equations whether the responses to its spikes add up. They do if
 * its states start at 0, a spike adds to them what does not depend on them, and all else is linear
 * in them and does not read the weight. Such synapses at one place can then share their states.
 */
final class Superposition {
  private enum Degree {
    CONSTANT,
    LINEAR,
    OTHER
  }

  private Superposition() {}

  /**
   * @param flows the currents, and the states after a step
   * @param received the states after a spike
   */
  static boolean holds(
      List<Expr> states, List<Expr> initial, List<Expr> flows, List<Expr> received, Object weight) {
    Set<Object> keys = states.stream().map(Expr::key).collect(Collectors.toSet());
    Tape spike = new Tape(received);
    for (int by = 0; by < states.size(); by++) {
      List<Expr> slopes = spike.derivatives(states.get(by).key());
      for (int i = 0; i < slopes.size(); i++) {
        if (!slopes.get(i).is(i == by ? 1 : 0)) {
          return false;
        }
      }
    }
    // A floor or a choice has the slope 0 too, but does depend on the states.
    Map<Expr, Degree> ofSpike = degrees(spike, keys);
    boolean chooses =
        spike.nodes().stream()
            .filter(node -> node.op() == Op.SELECT || node.op() == Op.FLOOR)
            .anyMatch(node -> ofSpike.get(node.argument(0)) != Degree.CONSTANT);
    Tape flow = new Tape(flows);
    Map<Expr, Degree> ofFlow = degrees(flow, keys);
    return !chooses
        && initial.stream().allMatch(start -> start.is(0))
        && !flow.variables().contains(weight)
        && flows.stream().allMatch(each -> isLinear(each, ofFlow));
  }

  private static Map<Expr, Degree> degrees(Tape tape, Set<Object> states) {
    Map<Expr, Degree> degrees = new IdentityHashMap<>();
    for (Expr node : tape.nodes()) {
      List<Expr> arguments = node.arguments();
      boolean isConstant =
          node.op() == Op.VARIABLE
              ? !states.contains(node.key())
              : arguments.stream().allMatch(each -> degrees.get(each) == Degree.CONSTANT);
      IntPredicate linear = i -> isLinear(arguments.get(i), degrees);
      IntPredicate constant = i -> degrees.get(arguments.get(i)) == Degree.CONSTANT;
      boolean isLinear =
          switch (node.op()) {
            case VARIABLE -> true;
            case NEG -> linear.test(0);
            case ADD, SUB -> linear.test(0) && linear.test(1);
            case MUL ->
                (linear.test(0) && constant.test(1)) || (constant.test(0) && linear.test(1));
            case DIV -> linear.test(0) && constant.test(1);
            case SELECT -> constant.test(0) && linear.test(1) && linear.test(2);
            default -> false;
          };
      degrees.put(node, isConstant ? Degree.CONSTANT : isLinear ? Degree.LINEAR : Degree.OTHER);
    }
    return degrees;
  }

  private static boolean isLinear(Expr node, Map<Expr, Degree> degrees) {
    return node.is(0) || degrees.get(node) == Degree.LINEAR;
  }
}
