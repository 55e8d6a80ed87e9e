package org.dualcable.ad.internal;

import org.dualcable.ad.Real;

/**
 * A base for number types that treat every operation alike. Its methods erase to {@code Real}, so
 * that code which calls them on a public subclass is not linked to this class.
 */
public abstract class Operand<T extends Real<T>> implements Real<T> {
  /** Applies an operation of one argument. */
  protected abstract T apply(Op op);

  /** Applies an operation of two arguments, of which this is the first. */
  protected abstract T apply(Op op, T other);

  @Override
  public final T add(T other) {
    return apply(Op.ADD, other);
  }

  @Override
  public final T sub(T other) {
    return apply(Op.SUB, other);
  }

  @Override
  public final T mul(T other) {
    return apply(Op.MUL, other);
  }

  @Override
  public final T div(T other) {
    return apply(Op.DIV, other);
  }

  @Override
  public final T pow(T exponent) {
    return apply(Op.POW, exponent);
  }

  @Override
  public final T atan2(T x) {
    return apply(Op.ATAN2, x);
  }

  @Override
  public final T neg() {
    return apply(Op.NEG);
  }

  @Override
  public final T abs() {
    return apply(Op.ABS);
  }

  @Override
  public final T sqrt() {
    return apply(Op.SQRT);
  }

  @Override
  public final T exp() {
    return apply(Op.EXP);
  }

  @Override
  public final T expm1() {
    return apply(Op.EXPM1);
  }

  @Override
  public final T log() {
    return apply(Op.LOG);
  }

  @Override
  public final T sin() {
    return apply(Op.SIN);
  }

  @Override
  public final T cos() {
    return apply(Op.COS);
  }

  @Override
  public final T tanh() {
    return apply(Op.TANH);
  }

  @Override
  public final T floor() {
    return apply(Op.FLOOR);
  }

  @Override
  public final T exprelr() {
    return apply(Op.EXPRELR);
  }

  @Override
  public final T sigmoid() {
    return apply(Op.SIGMOID);
  }
}
