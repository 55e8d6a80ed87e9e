package org.dualcable.ad.internal.kernel;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.DALOAD;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.IAND;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.SWAP;

import java.util.Locale;
import org.dualcable.ad.internal.Op;
import org.objectweb.asm.MethodVisitor;

/** Writes arithmetic on the Vector API. No compiled source refers to that optional module. */
final class VectorWriter extends MethodWriter {
  private static final String PACKAGE = "jdk/incubator/vector/";
  private static final String DOUBLES = PACKAGE + "DoubleVector";
  private static final String LONGS = PACKAGE + "LongVector";
  private static final String DOUBLES_TYPE = "L" + DOUBLES + ";";
  private static final String LONGS_TYPE = "L" + LONGS + ";";
  private static final String VECTOR = "L" + PACKAGE + "Vector;";
  private static final String MASK = "L" + PACKAGE + "VectorMask;";
  private static final String SPECIES = "L" + PACKAGE + "VectorSpecies;";
  private static final String BINARY = "L" + PACKAGE + "VectorOperators$Binary;";
  private static final String ASSOCIATIVE = "L" + PACKAGE + "VectorOperators$Associative;";

  private static final int IDLE_TURNS = 14;

  private final int lanes;

  VectorWriter(MethodVisitor out, int lanes) {
    super(out);
    this.lanes = lanes;
    // An empty loop counts towards HotSpot's thresholds, so that 1,000 slow calls bring on the
    // optimiser where 5,000 would be needed. More turns would have the loop compiled apart as well.
    loop(integer(0), integer(IDLE_TURNS), 1, turn -> {});
  }

  @Override
  int lanes() {
    return lanes;
  }

  /**
   * The mask changes no index. It shows HotSpot that adding an offset cannot overflow, which then
   * makes the offset part of the instruction, and saves three others for each load and store.
   */
  @Override
  int index(int local) {
    return integer(IAND, local, integer(Arena.CAPACITY - 1));
  }

  @Override
  int constant(double value) {
    pushSpecies(DOUBLES);
    out.visitLdcInsn(value);
    return popBroadcast();
  }

  @Override
  int broadcast(int offset, int index) {
    pushSpecies(DOUBLES);
    pushMemory();
    pushAddress(offset, index);
    out.visitInsn(DALOAD);
    return popBroadcast();
  }

  @Override
  int load(int offset, int index) {
    pushSpecies(DOUBLES);
    pushMemory();
    pushAddress(offset, index);
    String descriptor = "(" + SPECIES + "[DI)" + DOUBLES_TYPE;
    out.visitMethodInsn(INVOKESTATIC, DOUBLES, "fromArray", descriptor, false);
    return popVector();
  }

  @Override
  void store(int offset, int index, int number) {
    out.visitVarInsn(ALOAD, number);
    pushMemory();
    pushAddress(offset, index);
    invoke("intoArray", "[DI", "V");
  }

  @Override
  void assign(int target, int number) {
    out.visitVarInsn(ALOAD, number);
    out.visitVarInsn(ASTORE, target);
  }

  @Override
  void pushSum(int number) {
    out.visitVarInsn(ALOAD, number);
    out.visitFieldInsn(GETSTATIC, PACKAGE + "VectorOperators", "ADD", ASSOCIATIVE);
    invoke("reduceLanes", ASSOCIATIVE, "D");
  }

  @Override
  int instruction(Op op, int... arguments) {
    return switch (op) {
      case ADD, SUB, MUL, DIV, NEG, ABS, SQRT, FMA ->
          method(op.name().toLowerCase(Locale.ROOT), DOUBLES_TYPE, arguments);
      case GREATER ->
          blend(arguments[3], arguments[2], method("lt", MASK, arguments[1], arguments[0]));
      case CHAIN -> {
        int zero = constant(0);
        int product = apply(Op.MUL, arguments);
        product = blend(product, zero, method("eq", MASK, arguments[0], zero));
        yield blend(product, zero, method("eq", MASK, arguments[1], zero));
      }
      case EXPONENT_BITS -> exponentBits(arguments[0]);
      case COPY -> arguments[0];
      default -> throw new IllegalStateException(op + " was not lowered");
    };
  }

  /** Loops that were inlined into one caller would exceed its node limit, and box their vectors. */
  @Override
  void finish() {
    finishNeverInlined();
  }

  private int exponentBits(int number) {
    out.visitVarInsn(ALOAD, number);
    invoke("reinterpretAsLongs", "", LONGS_TYPE);
    castExactly(LONGS);
    out.visitFieldInsn(GETSTATIC, PACKAGE + "VectorOperators", "LSHL", BINARY);
    out.visitLdcInsn(52L);
    out.visitMethodInsn(INVOKEVIRTUAL, LONGS, "lanewise", "(" + BINARY + "J)" + LONGS_TYPE, false);
    castExactly(LONGS);
    out.visitMethodInsn(INVOKEVIRTUAL, LONGS, "reinterpretAsDoubles", "()" + DOUBLES_TYPE, false);
    return popVector();
  }

  private int blend(int otherwise, int whereSet, int mask) {
    out.visitVarInsn(ALOAD, otherwise);
    out.visitVarInsn(ALOAD, whereSet);
    out.visitVarInsn(ALOAD, mask);
    invoke("blend", VECTOR + MASK, DOUBLES_TYPE);
    return popVector();
  }

  private int method(String name, String result, int... operands) {
    for (int operand : operands) {
      out.visitVarInsn(ALOAD, operand);
    }
    invoke(name, VECTOR.repeat(operands.length - 1), result);
    return result.equals(MASK) ? pop() : popVector();
  }

  private void invoke(String name, String parameters, String result) {
    out.visitMethodInsn(INVOKEVIRTUAL, DOUBLES, name, "(" + parameters + ")" + result, false);
  }

  private void pushSpecies(String kind) {
    out.visitFieldInsn(GETSTATIC, kind, "SPECIES_" + Double.SIZE * lanes, SPECIES);
  }

  private int popBroadcast() {
    String descriptor = "(" + SPECIES + "D)" + DOUBLES_TYPE;
    out.visitMethodInsn(INVOKESTATIC, DOUBLES, "broadcast", descriptor, false);
    return popVector();
  }

  /**
   * Casts the vector on the stack to its own class, which is not public. Without that, HotSpot
   * guesses each class from profiles that all kinds of vector share. It then boxes them in a JVM
   * that uses several kinds, as one with AVX-512 does.
   */
  private void castExactly(String kind) {
    pushSpecies(kind);
    out.visitMethodInsn(
        INVOKEINTERFACE, PACKAGE + "VectorSpecies", "vectorType", "()Ljava/lang/Class;", true);
    out.visitInsn(SWAP);
    out.visitMethodInsn(
        INVOKEVIRTUAL, "java/lang/Class", "cast", "(Ljava/lang/Object;)Ljava/lang/Object;", false);
    out.visitTypeInsn(CHECKCAST, kind);
  }

  private int popVector() {
    castExactly(DOUBLES);
    return pop();
  }

  private int pop() {
    int local = newLocal();
    out.visitVarInsn(ASTORE, local);
    return local;
  }
}
