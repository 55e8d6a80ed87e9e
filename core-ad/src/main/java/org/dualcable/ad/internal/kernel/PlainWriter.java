package org.dualcable.ad.internal.kernel;

import static org.objectweb.asm.Opcodes.DADD;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.DASTORE;
import static org.objectweb.asm.Opcodes.DDIV;
import static org.objectweb.asm.Opcodes.DLOAD;
import static org.objectweb.asm.Opcodes.DMUL;
import static org.objectweb.asm.Opcodes.DNEG;
import static org.objectweb.asm.Opcodes.DSTORE;
import static org.objectweb.asm.Opcodes.DSUB;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;

import org.dualcable.ad.internal.Op;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** Writes arithmetic on single doubles. */
final class PlainWriter extends MethodWriter {
  PlainWriter(MethodVisitor out) {
    super(out);
  }

  PlainWriter(MethodWriter owner) {
    super(owner);
  }

  @Override
  int lanes() {
    return 1;
  }

  @Override
  int constant(double value) {
    out.visitLdcInsn(value);
    return pop();
  }

  @Override
  int load(int offset, int index) {
    pushMemory();
    pushAddress(offset, index);
    out.visitInsn(DALOAD);
    return pop();
  }

  @Override
  int broadcast(int offset, int index) {
    return load(offset, index);
  }

  @Override
  void store(int offset, int index, int number) {
    pushMemory();
    pushAddress(offset, index);
    out.visitVarInsn(DLOAD, number);
    out.visitInsn(DASTORE);
  }

  @Override
  void assign(int target, int number) {
    out.visitVarInsn(DLOAD, number);
    out.visitVarInsn(DSTORE, target);
  }

  @Override
  void pushSum(int number) {
    out.visitVarInsn(DLOAD, number);
  }

  @Override
  int instruction(Op op, int... arguments) {
    for (int argument : arguments) {
      out.visitVarInsn(DLOAD, argument);
    }
    switch (op) {
      case ADD -> out.visitInsn(DADD);
      case SUB -> out.visitInsn(DSUB);
      case MUL -> out.visitInsn(DMUL);
      case DIV -> out.visitInsn(DDIV);
      case NEG -> out.visitInsn(DNEG);
      case ABS -> invoke(Math.class, "abs", 1);
      case SQRT -> invoke(Math.class, "sqrt", 1);
      case FMA -> invoke(Math.class, "fma", 3);
      case CHAIN -> invoke(Op.class, "chain", 2);
      case GREATER -> invoke(Routines.class, "greater", 4);
      case EXPONENT_BITS -> invoke(Routines.class, "exponentBits", 1);
      case COPY -> {}
      default -> throw new IllegalStateException(op + " was not lowered");
    }
    return pop();
  }

  private void invoke(Class<?> owner, String name, int arity) {
    String descriptor = "(" + "D".repeat(arity) + ")D";
    out.visitMethodInsn(INVOKESTATIC, Type.getInternalName(owner), name, descriptor, false);
  }

  private int pop() {
    int local = newLocal();
    out.visitVarInsn(DSTORE, local);
    return local;
  }
}
