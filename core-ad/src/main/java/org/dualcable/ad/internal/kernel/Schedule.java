package org.dualcable.ad.internal.kernel;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.jspecify.annotations.Nullable;

/**
 * Orders a kernel's value computation into short arithmetic loops, with calls of array routines
 * between them.
 *
 * <p>All exponentials that do not depend on each other go into one call. The routine is thus
 * compiled once for all kernels, and fills its vectors even when there is a single instance.
 */
final class Schedule {
  /** Instructions in one loop. HotSpot boxes vectors in methods a few times this size. */
  private static final int LOOP_BUDGET = 32;

  sealed interface Stage permits Loop, Call, Custom {}

  /** Computes a node or, when it has a target, stores it. */
  record Instruction(Expr node, @Nullable Storage target) {}

  /** One pass over a tile of instances. */
  record Loop(List<Instruction> instructions) implements Stage {}

  /** A routine on {@code rows} scratch slots for each argument, with the results after them. */
  record Call(Op op, int firstSlot, int rows) implements Stage {}

  /** A custom function on one scratch slot for each argument, with the result after them. */
  record Custom(Callback callback, int firstSlot) implements Stage {}

  private final List<Stage> stages = new ArrayList<>();
  private final Map<Expr, Storage> places = new IdentityHashMap<>();
  private final Map<Expr, List<Instruction>> computedIn = new IdentityHashMap<>();
  private List<Instruction> loop = new ArrayList<>();
  private int slots;

  List<Stage> stages() {
    return stages;
  }

  int slots() {
    return slots;
  }

  /** Where a loop finds a node that it does not compute itself. */
  Storage place(Expr node) {
    return node.op() == Op.VARIABLE
        ? ((Input) node.key()).place
        : Objects.requireNonNull(places.get(node));
  }

  /**
   * Plans storing {@code outputs} in {@code targets}, and returns where each of {@code kept} can be
   * read afterwards.
   */
  List<Storage> plan(List<Expr> kept, List<Expr> outputs, List<Storage> targets) {
    return plan(kept, outputs, targets, node -> keep(node, targets));
  }

  /** The same, but {@code kept} goes into new columns, which outlast the tile and all inputs. */
  List<Storage> planLasting(
      List<Expr> kept, List<Expr> outputs, List<Storage> targets, IntSupplier newColumn) {
    Map<Expr, Storage> columns = new IdentityHashMap<>();
    Function<Expr, Storage> inNewColumn =
        node -> {
          Storage column = Storage.column(newColumn.getAsInt());
          store(node, column);
          return column;
        };
    return plan(kept, outputs, targets, node -> columns.computeIfAbsent(node, inNewColumn));
  }

  private List<Storage> plan(
      List<Expr> kept, List<Expr> outputs, List<Storage> targets, Function<Expr, Storage> keeper) {
    List<Expr> roots = new ArrayList<>(kept);
    roots.addAll(outputs);
    planCalls(new Tape(roots).nodes());
    List<Storage> keptPlaces = new ArrayList<>();
    for (Expr node : kept) {
      keptPlaces.add(keeper.apply(node));
    }
    // Outputs may overwrite inputs, so all are computed before any is stored.
    List<Expr> results = new ArrayList<>();
    for (Expr output : outputs) {
      results.add(output.op() == Op.VARIABLE ? Expr.of(Op.COPY, output) : output);
      compute(results.get(results.size() - 1));
    }
    for (int i = 0; i < results.size(); i++) {
      append(results.get(i), targets.get(i));
    }
    closeLoop();
    return keptPlaces;
  }

  private void planCalls(List<Expr> nodes) {
    Map<Expr, Integer> depths = new IdentityHashMap<>();
    List<Map<Op, List<Expr>>> rounds = new ArrayList<>();
    for (Expr node : nodes) {
      int depth = 0;
      for (Expr argument : node.arguments()) {
        depth = Math.max(depth, depths.getOrDefault(argument, 0));
      }
      if (Routines.handles(node.op())) {
        if (depth == rounds.size()) {
          rounds.add(new EnumMap<>(Op.class));
        }
        rounds.get(depth++).computeIfAbsent(node.op(), op -> new ArrayList<>()).add(node);
      }
      depths.put(node, depth);
    }
    for (Map<Op, List<Expr>> round : rounds) {
      List<Stage> calls = new ArrayList<>();
      for (List<Expr> batch : round.values()) {
        if (batch.get(0).op() != Op.CALL) {
          calls.add(planCall(batch));
          continue;
        }
        for (Expr node : batch) {
          Callback callback = Callback.of(node.function(), node.arguments().size());
          calls.add(new Custom(callback, planCall(List.of(node)).firstSlot()));
        }
      }
      closeLoop();
      stages.addAll(calls);
    }
  }

  private Call planCall(List<Expr> batch) {
    int arity = batch.get(0).arguments().size();
    Call call = new Call(batch.get(0).op(), slots, batch.size());
    slots += (arity + 1) * batch.size();
    for (int row = 0; row < batch.size(); row++) {
      Expr node = batch.get(row);
      for (int i = 0; i < arity; i++) {
        store(node.argument(i), Storage.scratch(call.firstSlot() + i * batch.size() + row));
      }
      places.put(node, Storage.scratch(call.firstSlot() + arity * batch.size() + row));
    }
    return call;
  }

  private Storage keep(Expr node, List<Storage> overwritten) {
    if (node.op() == Op.VARIABLE) {
      Storage place = place(node);
      if (place.kind == Storage.Kind.COLUMN && overwritten.stream().noneMatch(place::sameAs)) {
        return place;
      }
    }
    if (!places.containsKey(node)) {
      store(node, Storage.scratch(slots++));
    }
    return Objects.requireNonNull(places.get(node));
  }

  private void store(Expr node, Storage place) {
    compute(node);
    append(node, place);
    places.putIfAbsent(node, place);
  }

  private void compute(Expr root) {
    Deque<Expr> pending = new ArrayDeque<>(List.of(root));
    while (!pending.isEmpty()) {
      Expr node = pending.peek();
      int before = pending.size();
      if (isAvailable(node)) {
        pending.pop();
        continue;
      }
      for (int i = node.arguments().size() - 1; i >= 0; i--) {
        if (!isAvailable(node.argument(i))) {
          pending.push(node.argument(i));
        }
      }
      if (pending.size() == before) {
        append(node, null);
        computedIn.put(node, loop);
      }
    }
  }

  private boolean isAvailable(Expr node) {
    return node.arguments().isEmpty() || computedIn.containsKey(node) || places.containsKey(node);
  }

  private void append(Expr node, @Nullable Storage target) {
    if (loop.size() >= LOOP_BUDGET && (target == null || loop.size() >= 2 * LOOP_BUDGET)) {
      closeLoop();
    }
    for (Expr operand : target == null ? node.arguments() : List.of(node)) {
      spillIfEarlier(operand);
    }
    loop.add(new Instruction(node, target));
  }

  @SuppressWarnings("ReferenceEquality") // A loop is identified by its list.
  private void spillIfEarlier(Expr node) {
    List<Instruction> home = computedIn.get(node);
    if (home != null && home != loop && !places.containsKey(node)) {
      Storage slot = Storage.scratch(slots++);
      home.add(new Instruction(node, slot));
      places.put(node, slot);
    }
  }

  private void closeLoop() {
    if (!loop.isEmpty()) {
      stages.add(new Loop(loop));
      loop = new ArrayList<>();
    }
  }
}
