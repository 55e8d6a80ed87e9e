package org.dualcable.ad.internal;

import java.util.List;
import org.dualcable.ad.CustomFunction;
import org.dualcable.ad.Real;

/** The operations that an expression is made of, with their values and slopes. */
public enum Op {
  CONSTANT,
  VARIABLE,
  ADD,
  SUB,
  MUL,
  DIV,
  NEG,
  ABS,
  SQRT,
  SELECT,
  EXP,
  EXPM1,
  LOG,
  POW,
  SIN,
  COS,
  ATAN2,
  TANH,
  FLOOR,
  EXPRELR,
  SIGMOID,
  /** A product in which a zero beats an infinity or a NaN. It occurs only in derivatives. */
  CHAIN,
  /** {@code a > b ? c : d}. This and the next five occur only inside the kernel compiler. */
  GREATER,
  /** {@code a * b + c}, rounded once. */
  FMA,
  /** The double whose exponent field is the argument's low twelve bits. */
  EXPONENT_BITS,
  /** The argument, held in a temporary. */
  COPY,
  /** {@link #SIN} in vector code. */
  SINE,
  /** {@link #COS} in vector code. */
  COSINE,
  /** A custom function of any number of arguments; see {@link Expr#function}. */
  CALL;

  /** Below this size the closed form of exprelr's slope cancels, and its series takes over. */
  private static final double SERIES_RANGE = 0.1;

  /** The value of an operation of one or two arguments; {@code b} is ignored by the former. */
  public double of(double a, double b) {
    return switch (this) {
      case ADD -> a + b;
      case SUB -> a - b;
      case MUL -> a * b;
      case DIV -> a / b;
      case NEG -> -a;
      case ABS -> Math.abs(a);
      case SQRT -> Math.sqrt(a);
      case EXP -> Math.exp(a);
      case EXPM1 -> Math.expm1(a);
      case LOG -> Math.log(a);
      case POW -> Math.pow(a, b);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case ATAN2 -> Math.atan2(a, b);
      case TANH -> Math.tanh(a);
      case FLOOR -> Math.floor(a);
      case EXPRELR -> a == 0 ? 1 : a / Math.expm1(a);
      case SIGMOID -> 1 / (1 + Math.exp(-a));
      case CHAIN -> chain(a, b);
      default -> throw new IllegalStateException(this + " is not a function of two numbers");
    };
  }

  /** The product {@link #CHAIN}. */
  public static double chain(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
  }

  /** The operation applied to numbers of any type. */
  public <T extends Real<T>> T of(List<T> arguments) {
    T a = arguments.get(0);
    T b = arguments.get(Math.min(1, arguments.size() - 1));
    return switch (this) {
      case ADD -> a.add(b);
      case SUB -> a.sub(b);
      case MUL -> a.mul(b);
      case DIV -> a.div(b);
      case NEG -> a.neg();
      case ABS -> a.abs();
      case SQRT -> a.sqrt();
      case SELECT -> a.select(b, arguments.get(2));
      case EXP -> a.exp();
      case EXPM1 -> a.expm1();
      case LOG -> a.log();
      case POW -> a.pow(b);
      case SIN -> a.sin();
      case COS -> a.cos();
      case ATAN2 -> a.atan2(b);
      case TANH -> a.tanh();
      case FLOOR -> a.floor();
      case EXPRELR -> a.exprelr();
      case SIGMOID -> a.sigmoid();
      default -> throw new IllegalStateException(this + " is not an operation of Real");
    };
  }

  /**
   * The partial derivative by argument 0 or 1, given the operation's result. An operation of one
   * argument ignores {@code b}.
   */
  public <T extends Real<T>> T slope(int argument, T a, T b, T result) {
    boolean first = argument == 0;
    return switch (this) {
      case ADD -> a.constant(1);
      case SUB -> a.constant(first ? 1 : -1);
      case MUL -> first ? b : a;
      case DIV -> first ? b.divInto(1) : result.mul(b.divInto(1)).neg();
      case NEG -> a.constant(-1);
      case ABS -> a.select(a.constant(1), a.neg().select(a.constant(-1), a.constant(0)));
      case SQRT -> result.divInto(0.5);
      case EXP -> result;
      case EXPM1 -> result.add(1);
      case LOG -> a.divInto(1);
      case POW -> first ? unlessZero(b, b.mul(a.pow(b.sub(1))), a) : powerByExponent(a, result);
      case SIN -> a.cos();
      case COS -> a.sin().neg();
      case ATAN2 -> (first ? b : a.neg()).div(a.mul(a).add(b.mul(b)));
      case TANH -> result.mul(result).subFrom(1);
      case FLOOR -> a.constant(0);
      case EXPRELR -> exprelrSlope(a, result);
      case SIGMOID -> result.mul(result.subFrom(1));
      default -> throw new IllegalStateException(this + " has no slope");
    };
  }

  /** The slopes of a {@link #CALL}, one for each argument. */
  public static <T extends Real<T>> List<T> partials(CustomFunction function, List<T> x, T value) {
    List<T> partials = function.partials(x, value);
    if (partials.size() != x.size()) {
      throw new IllegalArgumentException(
          "%s was given %d arguments, but has partials for %d"
              .formatted(function.getClass().getName(), x.size(), partials.size()));
    }
    return partials;
  }

  /** Whether the slope can be infinite or undefined where the function is in everyday use. */
  public boolean hasSingularSlope() {
    return this == SQRT || this == LOG || this == POW || this == ATAN2 || this == CALL;
  }

  /** 0 where both {@code factor} and {@code base} are 0, which is the limit of the product. */
  private static <T extends Real<T>> T unlessZero(T factor, T product, T base) {
    return factor.abs().add(base.abs()).select(product, factor.constant(0));
  }

  private static <T extends Real<T>> T powerByExponent(T base, T result) {
    return unlessZero(result, result.mul(base.log()), base);
  }

  private static <T extends Real<T>> T exprelrSlope(T x, T value) {
    T x2 = x.mul(x);
    T series =
        x2.mul(1.0 / 4790016)
            .add(-1.0 / 151200)
            .mul(x2)
            .add(1.0 / 5040)
            .mul(x2)
            .add(-1.0 / 180)
            .mul(x2)
            .add(1.0 / 6)
            .mul(x)
            .sub(0.5);
    T closed = value.mul(value.add(x).subFrom(1)).div(x);
    return x.abs().sub(SERIES_RANGE).select(closed, series);
  }
}
