package org.dualcable.ad.internal.kernel;

import static org.dualcable.ad.internal.kernel.MethodWriter.A;
import static org.dualcable.ad.internal.kernel.MethodWriter.B;
import static org.objectweb.asm.Opcodes.IADD;

import org.dualcable.ad.internal.Op;

/**
 * A linear combination of long runs of doubles, whose addresses may change from call to call, as
 * those of a ring of past states do.
 */
public final class Combination {
  /** A run's length must be a multiple of this. */
  public static final int BLOCK = 8;

  /** The position in a plan of the target's address. */
  public static final int TARGET = 0;

  /** That of the first coefficient's address; the others follow it in memory. */
  public static final int COEFFICIENTS = 1;

  /** That of the first source's address; the others follow it in the plan. */
  public static final int SOURCES = 2;

  private static final int REHEARSED = 256;

  private final TieredCode code;

  /** A sum of so many terms. */
  public Combination(int terms) {
    code =
        TieredCode.of(
            target -> write(target, terms),
            terms,
            new TieredCode.Rehearsal(REHEARSED, new int[SOURCES + terms], REHEARSED));
  }

  /** Sets {@code length} doubles of the target. */
  public void run(double[] memory, int[] plan, int length) {
    code.run(memory, plan, 0, length);
  }

  private static void write(ClassBuilder builder, int terms) {
    MethodWriter code = builder.method(ClassBuilder.ENTRY, builder.lanes());
    int zero = code.integer(0);
    int target = code.loadPlan(TARGET, zero);
    int[] sources = new int[terms];
    int[] coefficients = new int[terms];
    for (int term = 0; term < terms; term++) {
      sources[term] = code.loadPlan(SOURCES + term, zero);
      coefficients[term] = code.broadcast(term, code.loadPlan(COEFFICIENTS, zero));
    }
    code.loop(
        A,
        B,
        code.lanes(),
        i -> {
          int sum = -1;
          for (int term = 0; term < terms; term++) {
            int x = code.load(0, code.integer(IADD, sources[term], i));
            sum =
                sum < 0
                    ? code.apply(Op.MUL, coefficients[term], x)
                    : code.apply(Op.FMA, coefficients[term], x, sum);
          }
          code.store(0, code.integer(IADD, target, i), sum);
        });
    code.finishNeverInlined();
  }
}
