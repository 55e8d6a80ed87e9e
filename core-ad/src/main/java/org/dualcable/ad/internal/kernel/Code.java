package org.dualcable.ad.internal.kernel;

/** The entry point of a generated class. It is public only so that such a class can extend it. */
public abstract class Code {
  protected Code() {}

  /** Works on {@code count} items from {@code first}; {@code plan} is for code that needs one. */
  public abstract void run(double[] memory, int[] plan, int first, int count);
}
