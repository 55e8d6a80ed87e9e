package org.dualcable.formats.nmodl.internal.blocks;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.dualcable.ad.internal.Expr;
import org.dualcable.formats.nmodl.internal.symbolic.Condition;

/** The value of every slot while a block runs. Both sides of a branch run, and are merged. */
final class Slots {
  private Map<String, Expr> values = new LinkedHashMap<>();
  private final List<Condition> branches = new ArrayList<>();

  /** A slot that nothing has set holds 0. */
  Expr get(String slot) {
    return values.getOrDefault(slot, Expr.ZERO);
  }

  void set(String slot, Expr value) {
    values.put(slot, value);
  }

  void forget(String slot) {
    values.remove(slot);
  }

  Map<String, Expr> snapshot() {
    return new LinkedHashMap<>(values);
  }

  /** Computes something, and takes back whatever that assigned. */
  <R> R trial(Supplier<R> computation) {
    Map<String, Expr> before = snapshot();
    R result = computation.get();
    values = before;
    return result;
  }

  void branch(Condition condition, Runnable yes, Runnable no) {
    Expr truth = condition.value();
    if (truth.isConstant()) {
      (truth.is(0) ? no : yes).run();
      return;
    }
    Map<String, Expr> before = snapshot();
    under(condition, yes);
    Map<String, Expr> ifTrue = values;
    values = before;
    under(condition.not(), no);
    merge(condition, ifTrue);
  }

  /** Takes the other values where the condition holds. */
  void merge(Condition condition, Map<String, Expr> others) {
    others.keySet().forEach(slot -> values.putIfAbsent(slot, Expr.ZERO));
    values.replaceAll(
        (slot, own) -> {
          Expr other = others.getOrDefault(slot, Expr.ZERO);
          return other == own ? own : condition.choose(other, own);
        });
  }

  /** How many undecided branches the running statement lies in. */
  int depth() {
    return branches.size();
  }

  /** When the running statement is reached, from a statement at the given depth. */
  Condition reachedFrom(int depth) {
    return branches.stream().skip(depth).reduce(Condition.ALWAYS, Condition::and);
  }

  private void under(Condition condition, Runnable statements) {
    branches.add(condition);
    statements.run();
    branches.remove(branches.size() - 1);
  }
}
