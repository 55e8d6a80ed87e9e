package org.dualcable.ad.internal.kernel;

import static org.dualcable.ad.internal.kernel.MethodWriter.A;
import static org.dualcable.ad.internal.kernel.MethodWriter.B;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IFLT;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.IXOR;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Tape;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;

/**
 * An arithmetic formula applied to a fixed sequence of index pairs, in order, such as each node of
 * a tree and its parent. Four pairs in a row that lie side by side go as one vector.
 */
public final class PairSweep {
  /** The entry of a column at a pair's first or second index. Variables have this as their key. */
  public record Entry(int column, boolean second) {}

  /** One result of the formula. All are computed before any is stored. */
  public record Store(Entry target, Expr value) {}

  private static final int LANES = 4;

  /** Two ints for each step: its lowest indices, the first complemented if it is a single pair. */
  private final int[] plan;

  private final TieredCode code;

  /** A sweep over the pairs; {@code memorySize} covers every address that it touches. */
  public PairSweep(List<Store> stores, int[] firsts, int[] seconds, int memorySize) {
    int[] packed = new int[2 * firsts.length];
    int size = 0;
    for (int i = 0; i < firsts.length; ) {
      int taken = lieSideBySide(firsts, seconds, i) ? LANES : 1;
      packed[size++] = taken == 1 ? ~firsts[i] : Math.min(firsts[i], firsts[i + LANES - 1]);
      packed[size++] = Math.min(seconds[i], seconds[i + taken - 1]);
      i += taken;
    }
    plan = Arrays.copyOf(packed, size);
    int[] rehearsal = new int[64];
    Arrays.setAll(rehearsal, i -> i % 8 == 0 ? ~0 : i % 2 * LANES);
    code =
        TieredCode.of(
            builder -> write(builder, stores),
            size < 1.5 * firsts.length ? 1 : 0,
            new TieredCode.Rehearsal(memorySize + 2 * LANES, rehearsal, rehearsal.length / 2));
  }

  /** Applies the formula to every pair. */
  public void run(double[] memory) {
    if (plan.length > 0) {
      code.run(memory, plan, 0, plan.length / 2);
    }
  }

  private static boolean lieSideBySide(int[] firsts, int[] seconds, int at) {
    if (at + LANES > firsts.length || Math.abs(firsts[at] - seconds[at]) < LANES) {
      return false;
    }
    int direction = firsts[at + 1] > firsts[at] ? 1 : -1;
    for (int i = 1; i < LANES; i++) {
      if (firsts[at + i] != firsts[at] + i * direction
          || seconds[at + i] != seconds[at] + i * direction) {
        return false;
      }
    }
    return true;
  }

  private static void write(ClassBuilder builder, List<Store> stores) {
    MethodWriter wide = builder.method(ClassBuilder.ENTRY, builder.lanesForRow(LANES));
    wide.loop(
        A,
        B,
        1,
        step -> {
          int at = wide.integer(IADD, step, step);
          int first = wide.loadPlan(0, at);
          int second = wide.loadPlan(1, at);
          Label single = new Label();
          Label done = new Label();
          wide.out.visitVarInsn(ILOAD, first);
          wide.out.visitJumpInsn(IFLT, single);
          for (int lane = 0; lane < LANES; lane += wide.lanes()) {
            writeFormula(wide, stores, lane, wide.index(first), wide.index(second));
          }
          wide.out.visitJumpInsn(Opcodes.GOTO, done);
          wide.out.visitLabel(single);
          writeFormula(
              new PlainWriter(wide),
              stores,
              0,
              wide.integer(IXOR, first, wide.integer(-1)),
              second);
          wide.out.visitLabel(done);
        });
    wide.finish();
  }

  private static void writeFormula(
      MethodWriter code, List<Store> stores, int lane, int first, int second) {
    Function<Expr, Integer> fetch =
        leaf -> {
          if (leaf.isConstant()) {
            return code.constant(leaf.value());
          }
          Entry entry = (Entry) leaf.key();
          return code.load(entry.column + lane, entry.second ? second : first);
        };
    Map<Expr, Integer> locals = new IdentityHashMap<>();
    code.computeAll(new Tape(stores.stream().map(Store::value).toList()), locals, fetch);
    for (Store store : stores) {
      code.store(
          store.target.column + lane,
          store.target.second ? second : first,
          locals.computeIfAbsent(store.value, fetch));
    }
  }
}
