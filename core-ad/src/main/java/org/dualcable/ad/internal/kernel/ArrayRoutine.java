package org.dualcable.ad.internal.kernel;

import static org.dualcable.ad.internal.kernel.MethodWriter.A;
import static org.dualcable.ad.internal.kernel.MethodWriter.B;
import static org.dualcable.ad.internal.kernel.MethodWriter.C;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IAND;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.objectweb.asm.Type;

/**
 * A function over an array, the same in plain and vector code. The loop does not test ranges: it
 * sums the squares of its arguments, and those out of range are mended afterwards.
 */
final class ArrayRoutine {
  private ArrayRoutine() {}

  /**
   * Code that reads {@code count} arguments from {@code first}, and puts the results after them.
   * {@code mender} is a method of {@link Routines}, which is passed {@code variant}.
   */
  static TieredCode compile(UnaryOperator<Expr> function, String mender, boolean variant) {
    return TieredCode.of(
        target -> write(target, function, mender, variant),
        1,
        new TieredCode.Rehearsal(512, new int[0], 256));
  }

  private static void write(
      ClassBuilder target, UnaryOperator<Expr> function, String mender, boolean variant) {
    Expr x = Expr.variable("x");
    Expr formula = function.apply(x);
    MethodWriter code = target.method("span", target.lanes());
    int squares = code.constant(0);
    code.loop(
        A,
        B,
        code.lanes(),
        index -> {
          int argument = code.load(0, index);
          Map<Expr, Integer> locals = new IdentityHashMap<>(Map.of(x, argument));
          code.computeAll(new Tape(List.of(formula)), locals, leaf -> code.constant(leaf.value()));
          code.store(0, code.integer(IADD, index, C), Objects.requireNonNull(locals.get(formula)));
          code.assign(squares, code.apply(Op.FMA, argument, argument, squares));
        });
    code.pushSum(squares);
    code.pushMemory();
    for (int local : new int[] {A, B, C}) {
      code.out.visitVarInsn(ILOAD, local);
    }
    code.push(variant ? 1 : 0);
    code.out.visitMethodInsn(
        INVOKESTATIC, Type.getInternalName(Routines.class), mender, "(D[DIIIZ)V", false);
    code.finishNeverInlined();

    MethodWriter entry = target.method(ClassBuilder.ENTRY, 1);
    int tail = entry.integer(IADD, A, entry.integer(IAND, B, entry.integer(-target.lanes())));
    entry.call(target.name(), "span", A, tail, B);
    if (target.lanes() > 1) {
      int end = entry.integer(IADD, A, B);
      entry.call(ClassBuilder.PLAIN, "span", tail, end, B);
    }
    entry.finish();
  }
}
