package org.dualcable.ad.internal.kernel;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IALOAD;
import static org.objectweb.asm.Opcodes.IF_ICMPGE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.NOP;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.SIPUSH;

import java.util.Map;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.dualcable.ad.internal.Expr;
import org.dualcable.ad.internal.Op;
import org.dualcable.ad.internal.Tape;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/**
 * Writes one static method with the parameters {@code (double[] memory, int[] plan, int a, int b,
 * int c)}. Numbers live in locals, and are doubles or vectors as the subclass decides. Both kinds
 * round alike, so a run can switch between them at any time.
 */
abstract class MethodWriter {
  static final String DESCRIPTOR = "([D[IIII)V";
  static final int MEMORY = 0;
  static final int PLAN = 1;
  static final int A = 2;
  static final int B = 3;
  static final int C = 4;

  /** HotSpot's FreqInlineSize. */
  private static final int LARGEST_INLINED_BYTES = 325;

  final MethodVisitor out;
  private final MethodWriter owner;
  private int nextLocal = C + 1;

  MethodWriter(MethodVisitor out) {
    this.out = out;
    owner = this;
  }

  /** A writer of another kind of number into the same method. */
  MethodWriter(MethodWriter owner) {
    out = owner.out;
    this.owner = owner;
  }

  /** The doubles in one number. */
  abstract int lanes();

  /** A constant in every lane. Like the next three, it returns the local that holds the result. */
  abstract int constant(double value);

  /** Consecutive doubles from the address {@code offset} plus the int local {@code index}. */
  abstract int load(int offset, int index);

  /** The one double at that address, in every lane. */
  abstract int broadcast(int offset, int index);

  abstract int instruction(Op op, int... arguments);

  /** An operation on the numbers in the given locals. */
  final int apply(Op op, int... arguments) {
    return op == Op.FMA && !FusedMultiplyAdd.IS_FAST
        ? instruction(Op.ADD, instruction(Op.MUL, arguments[0], arguments[1]), arguments[2])
        : instruction(op, arguments);
  }

  abstract void store(int offset, int index, int number);

  /** Overwrites one number's local with another's, to carry it round a loop. */
  abstract void assign(int target, int number);

  /** Pushes the sum of a number's lanes, as a double. */
  abstract void pushSum(int number);

  /** Ends the method. */
  void finish() {
    end();
  }

  /** Ends the method, padded so that HotSpot compiles it once and not again into each caller. */
  final void finishNeverInlined() {
    Label here = new Label();
    out.visitLabel(here);
    for (int size = here.getOffset(); size <= LARGEST_INLINED_BYTES; size++) {
      out.visitInsn(NOP);
    }
    end();
  }

  private void end() {
    out.visitInsn(RETURN);
    out.visitMaxs(0, 0);
    out.visitEnd();
  }

  final int newLocal() {
    owner.nextLocal += 2;
    return owner.nextLocal - 2;
  }

  final void push(int constant) {
    if (constant == (short) constant) {
      out.visitIntInsn(SIPUSH, constant);
    } else {
      out.visitLdcInsn(constant);
    }
  }

  final void pushMemory() {
    out.visitVarInsn(ALOAD, MEMORY);
  }

  final void pushAddress(int offset, int index) {
    out.visitVarInsn(ILOAD, index);
    if (offset != 0) {
      push(offset);
      out.visitInsn(IADD);
    }
  }

  /** A new int local with a constant. */
  final int integer(int constant) {
    push(constant);
    return popInteger();
  }

  /** A new int local with the result of a binary int instruction on two others. */
  final int integer(int opcode, int left, int right) {
    out.visitVarInsn(ILOAD, left);
    out.visitVarInsn(ILOAD, right);
    out.visitInsn(opcode);
    return popInteger();
  }

  /** The same number as an int local that is to be the index of several loads and stores. */
  int index(int local) {
    return local;
  }

  final int popInteger() {
    int local = newLocal();
    out.visitVarInsn(ISTORE, local);
    return local;
  }

  /** A counted loop between two int locals. The body gets the local of the counter. */
  final void loop(int from, int to, int step, IntConsumer body) {
    out.visitVarInsn(ILOAD, from);
    int counter = popInteger();
    Label test = new Label();
    Label end = new Label();
    out.visitLabel(test);
    out.visitVarInsn(ILOAD, counter);
    out.visitVarInsn(ILOAD, to);
    out.visitJumpInsn(IF_ICMPGE, end);
    body.accept(counter);
    out.visitIincInsn(counter, step);
    out.visitJumpInsn(GOTO, test);
    out.visitLabel(end);
  }

  /** Runs the body for each number in a row of tangents, with the local of its offset. */
  final void acrossRow(int width, IntConsumer body) {
    if (width == lanes()) {
      body.accept(integer(0));
    } else {
      loop(integer(0), integer(width), lanes(), body);
    }
  }

  /** Applies a node's operation. Arguments that are not in {@code locals} yet are fetched. */
  final int compute(Expr node, Map<Expr, Integer> locals, Function<Expr, Integer> fetch) {
    int[] arguments = new int[node.arguments().size()];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] = locals.computeIfAbsent(node.argument(i), fetch);
    }
    return apply(node.op(), arguments);
  }

  /** Computes every operation of the tape into {@code locals}. */
  final void computeAll(Tape tape, Map<Expr, Integer> locals, Function<Expr, Integer> fetch) {
    for (Expr node : tape.nodes()) {
      if (!node.arguments().isEmpty()) {
        locals.put(node, compute(node, locals, fetch));
      }
    }
  }

  /** A new int local from the plan, at {@code offset} plus the int local {@code index}. */
  final int loadPlan(int offset, int index) {
    out.visitVarInsn(ALOAD, PLAN);
    pushAddress(offset, index);
    out.visitInsn(IALOAD);
    return popInteger();
  }

  /** Calls another method of this form, with three int locals. */
  final void call(String owner, String name, int a, int b, int c) {
    pushMemory();
    out.visitVarInsn(ALOAD, PLAN);
    out.visitVarInsn(ILOAD, a);
    out.visitVarInsn(ILOAD, b);
    out.visitVarInsn(ILOAD, c);
    out.visitMethodInsn(INVOKESTATIC, owner, name, DESCRIPTOR, false);
  }
}
