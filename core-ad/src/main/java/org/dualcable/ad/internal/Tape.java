package org.dualcable.ad.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.dualcable.ad.Real;

/** Expressions laid out so that each node follows its arguments. Nothing here recurses. */
public final class Tape {
  private final List<Expr> nodes = new ArrayList<>();
  private final List<int[]> arguments = new ArrayList<>();
  private final int[] roots;

  /** Lays out all that the roots need, depth first, in the roots' order. */
  public Tape(Collection<Expr> rootExpressions) {
    IdentityHashMap<Expr, Integer> positions = new IdentityHashMap<>(8);
    Deque<Expr> pending = new ArrayDeque<>();
    roots = new int[rootExpressions.size()];
    int rootCount = 0;
    for (Expr root : rootExpressions) {
      pending.push(root);
      while (!pending.isEmpty()) {
        Expr node = pending.peek();
        int[] placed = new int[node.arguments().size()];
        boolean ready = true;
        for (int i = placed.length - 1; i >= 0; i--) {
          placed[i] = positions.getOrDefault(node.argument(i), -1);
          if (placed[i] < 0) {
            pending.push(node.argument(i));
            ready = false;
          }
        }
        if (ready && positions.putIfAbsent(pending.pop(), nodes.size()) == null) {
          nodes.add(node);
          arguments.add(placed);
        }
      }
      roots[rootCount++] = Objects.requireNonNull(positions.get(root));
    }
  }

  /** Every node, once. The caller must not change the list. */
  public List<Expr> nodes() {
    return nodes;
  }

  /** The keys of the variables, in order of first use. */
  public List<Object> variables() {
    List<Object> keys = new ArrayList<>();
    for (Expr node : nodes) {
      if (node.op() == Op.VARIABLE && !keys.contains(node.key())) {
        keys.add(node.key());
      }
    }
    return keys;
  }

  /** The roots' values in any number type; {@code like} supplies the constants. */
  public <T extends Real<T>> List<T> evaluate(T like, Function<Object, T> variables) {
    List<T> values = new ArrayList<>(nodes.size());
    for (int i = 0; i < nodes.size(); i++) {
      Expr node = nodes.get(i);
      values.add(
          switch (node.op()) {
            case CONSTANT -> like.constant(node.value());
            case VARIABLE -> variables.apply(node.key());
            case CALL -> node.function().apply(pick(values, arguments.get(i)));
            default -> node.op().of(pick(values, arguments.get(i)));
          });
    }
    return pick(values, roots);
  }

  /** The roots, rebuilt from the leaves up with {@code rule} applied to every node. */
  public List<Expr> rewrite(UnaryOperator<Expr> rule) {
    List<Expr> rebuilt = new ArrayList<>(nodes.size());
    for (int i = 0; i < nodes.size(); i++) {
      rebuilt.add(rule.apply(nodes.get(i).withArguments(pick(rebuilt, arguments.get(i)))));
    }
    return pick(rebuilt, roots);
  }

  /** The roots' derivatives by the variable with the given key. */
  public List<Expr> derivatives(Object key) {
    return derivatives(key, false);
  }

  /**
   * The same by the rule of {@code Dual}, at the cost of a test in each product: a zero stays zero
   * through any slope, even one that has overflowed.
   */
  public List<Expr> guardedDerivatives(Object key) {
    return derivatives(key, true);
  }

  private List<Expr> derivatives(Object key, boolean guarded) {
    List<Expr> slopes = new ArrayList<>(nodes.size());
    for (int i = 0; i < nodes.size(); i++) {
      Expr node = nodes.get(i);
      List<Expr> inner = pick(slopes, arguments.get(i));
      slopes.add(
          switch (node.op()) {
            case VARIABLE -> node.key().equals(key) ? Expr.ONE : Expr.ZERO;
            case SELECT -> node.argument(0).select(inner.get(1), inner.get(2));
            default -> chainRule(node, inner, guarded);
          });
    }
    return pick(slopes, roots);
  }

  /**
   * For each root, whether its derivative by the variable passes a slope that may be infinite.
   *
   * @param overflows whether to count exponentials of it, and divisions by it
   */
  public boolean[] singularIn(Object key, boolean overflows) {
    boolean[] depends = new boolean[nodes.size()];
    boolean[] singular = new boolean[nodes.size()];
    for (int i = 0; i < nodes.size(); i++) {
      Expr node = nodes.get(i);
      depends[i] = node.op() == Op.VARIABLE && node.key().equals(key);
      for (int argument : arguments.get(i)) {
        depends[i] |= depends[argument];
        singular[i] |= singular[argument];
      }
      boolean mayOverflow =
          node.op() == Op.EXP
              || node.op() == Op.EXPM1
              || (node.op() == Op.DIV && depends[arguments.get(i)[1]]);
      singular[i] |= depends[i] && (node.op().hasSingularSlope() || (overflows && mayOverflow));
    }
    boolean[] result = new boolean[roots.length];
    for (int i = 0; i < roots.length; i++) {
      result[i] = singular[roots[i]];
    }
    return result;
  }

  private static Expr chainRule(Expr node, List<Expr> inner, boolean guarded) {
    Expr sum = Expr.ZERO;
    List<Expr> custom = null;
    for (int i = 0; i < inner.size(); i++) {
      Expr partial = inner.get(i);
      if (partial.is(0)) {
        continue;
      }
      if (node.op() == Op.CALL && custom == null) {
        custom = Op.partials(node.function(), node.arguments(), node);
      }
      Expr outer =
          custom != null
              ? custom.get(i)
              : node.op().slope(i, node.argument(0), node.argument(inner.size() - 1), node);
      if (guarded && !(outer.isConstant() && Double.isFinite(outer.value()))) {
        sum = sum.add(partial.abs().select(outer.mul(partial), partial));
      } else {
        sum = sum.add(Expr.of(node.op().hasSingularSlope() ? Op.CHAIN : Op.MUL, outer, partial));
      }
    }
    return sum;
  }

  /** A text that is equal for two tapes exactly when they compute the same way. */
  public String listing() {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < nodes.size(); i++) {
      Expr node = nodes.get(i);
      text.append(
          node.isConstant() ? node.value() : node.op() == Op.VARIABLE ? node.key() : node.op());
      if (node.op() == Op.CALL) {
        text.append('@').append(System.identityHashCode(node.function()));
      }
      for (int argument : arguments.get(i)) {
        text.append(' ').append(argument);
      }
      text.append('\n');
    }
    return text.append(Arrays.toString(roots)).toString();
  }

  private static <V> List<V> pick(List<V> values, int[] positions) {
    List<V> picked = new ArrayList<>(positions.length);
    for (int position : positions) {
      picked.add(values.get(position));
    }
    return picked;
  }
}
