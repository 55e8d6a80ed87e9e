package org.dualcable.ad.internal.kernel;

import static org.dualcable.ad.internal.kernel.MethodWriter.A;
import static org.dualcable.ad.internal.kernel.MethodWriter.B;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IMUL;

import java.util.Arrays;
import org.dualcable.ad.internal.Op;

/**
 * A fixed sequence of linear operations on rows of tangents, with coefficients that are read from
 * memory as it runs. It carries all directions through a sparse solve, a gather or a scatter.
 */
public final class RowSweep {
  /** What each operation does to its target row. */
  public enum Form {
    /** {@code target = source}. */
    COPY,
    /** {@code target += factor * source}. */
    ADD,
    /** {@code target = scale * target + factor * source}. */
    SCALE_AND_ADD
  }

  private static final int FIELDS = 4;
  private static final int REHEARSED = 32;

  private final TieredCode code;
  private int[] plan = new int[0];
  private int count;

  /** An empty sweep over rows of {@code width} doubles. */
  public RowSweep(Form form, int width) {
    code =
        TieredCode.of(
            target -> write(target, form, width),
            width > 1 ? width : 0,
            new TieredCode.Rehearsal(width + 1, new int[FIELDS * REHEARSED], REHEARSED));
  }

  /** Appends an operation. All four are addresses; those that the form lacks are ignored. */
  public void add(int target, int source, int factor, int scale) {
    if (plan.length == FIELDS * count) {
      plan = Arrays.copyOf(plan, 2 * plan.length + FIELDS);
    }
    int at = FIELDS * count++;
    plan[at] = target;
    plan[at + 1] = source;
    plan[at + 2] = factor;
    plan[at + 3] = scale;
  }

  /** Runs the operations in order. */
  public void run(double[] memory) {
    if (count > 0) {
      code.run(memory, plan, 0, count);
    }
  }

  private static void write(ClassBuilder builder, Form form, int width) {
    MethodWriter code = builder.method(ClassBuilder.ENTRY, builder.lanesForRow(Math.max(1, width)));
    int fields = code.integer(FIELDS);
    code.loop(
        A,
        B,
        1,
        operation -> {
          int at = code.integer(IMUL, operation, fields);
          int targetRow = code.index(code.loadPlan(0, at));
          int sourceRow = code.index(code.loadPlan(1, at));
          int factor = form == Form.COPY ? -1 : code.broadcast(0, code.loadPlan(2, at));
          int scale = form == Form.SCALE_AND_ADD ? code.broadcast(0, code.loadPlan(3, at)) : -1;
          code.acrossRow(
              width,
              lane -> {
                int target = code.integer(IADD, targetRow, lane);
                int result = code.load(0, code.integer(IADD, sourceRow, lane));
                if (form != Form.COPY) {
                  int kept = code.load(0, target);
                  kept = form == Form.ADD ? kept : code.apply(Op.MUL, scale, kept);
                  result = code.apply(Op.FMA, factor, result, kept);
                }
                code.store(0, target, result);
              });
        });
    code.finish();
  }
}
