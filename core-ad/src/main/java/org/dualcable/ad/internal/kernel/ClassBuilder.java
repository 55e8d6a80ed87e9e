package org.dualcable.ad.internal.kernel;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.V17;

import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/**
 * Builds a subclass of {@link Code}, which forwards to the static method {@link #ENTRY} with {@code
 * first} and {@code count} as its first two ints. A vector class can call its plain twin.
 */
final class ClassBuilder {
  static final String PLAIN = "org/dualcable/ad/generated/Plain";
  static final String VECTOR = "org/dualcable/ad/generated/Vector";
  static final String ENTRY = "entry";

  private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
  private final int lanes;

  /** A class for a processor with this many doubles in a vector; 1 means plain loops. */
  ClassBuilder(int lanes) {
    this.lanes = lanes;
    String parent = Type.getInternalName(Code.class);
    writer.visit(V17, ACC_PUBLIC | ACC_FINAL, name(), null, parent, null);

    MethodVisitor constructor = writer.visitMethod(ACC_PUBLIC, "<init>", "()V", null, null);
    constructor.visitVarInsn(ALOAD, 0);
    constructor.visitMethodInsn(INVOKESPECIAL, parent, "<init>", "()V", false);
    new PlainWriter(constructor).finish();

    MethodVisitor run = writer.visitMethod(ACC_PUBLIC, "run", "([D[III)V", null, null);
    run.visitVarInsn(ALOAD, 1);
    run.visitVarInsn(ALOAD, 2);
    run.visitVarInsn(ILOAD, 3);
    run.visitVarInsn(ILOAD, 4);
    run.visitInsn(ICONST_0);
    run.visitMethodInsn(INVOKESTATIC, name(), ENTRY, MethodWriter.DESCRIPTOR, false);
    new PlainWriter(run).finish();
  }

  String name() {
    return lanes == 1 ? PLAIN : VECTOR;
  }

  int lanes() {
    return lanes;
  }

  /** The widest vector that divides a row of tangents. */
  int lanesForRow(int width) {
    return Math.min(lanes, Integer.lowestOneBit(width));
  }

  /** Starts a static method whose numbers hold {@code methodLanes} doubles. */
  MethodWriter method(String name, int methodLanes) {
    MethodVisitor out = writer.visitMethod(ACC_STATIC, name, MethodWriter.DESCRIPTOR, null, null);
    return methodLanes == 1 ? new PlainWriter(out) : new VectorWriter(out, methodLanes);
  }

  byte[] bytes() {
    return writer.toByteArray();
  }
}
