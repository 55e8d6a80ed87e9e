package org.dualcable.ad;

/**
 * The longer defaults of {@link Real}, composed of its abstract operations. Each is written so that
 * its derivative is as free of cancellation as its value.
 */
final class Composed {
  /** 2 / sqrt(pi). */
  static final double ERF_SLOPE = 1.1283791670955126;

  /** A Chebyshev fit of (a + 3) exp(a²) erfc(a) in (a - 3) / (a + 3), 1 ≤ a ≤ 28, highest first. */
  private static final double[] ERF_TAIL = {
    -5.682981840514271e-09, 1.1223211577856124e-07, -2.122157358448551e-07, -4.76951213966825e-07,
    1.0128141777893936e-06, 2.794230670962226e-06, -4.761140034717217e-06, -1.7476752713732984e-05,
    3.0401769456954556e-05, 0.00010756219941106927, -0.0002767784171779777, -0.0005483097329071158,
    0.003034062051304167, -0.0012124166263509477, -0.026827234626807733, 0.11952776128729868,
    -0.3104672619005186, 0.5902283571041015, -0.883394453169884, 1.0740069070883398
  };

  /** 1 / (n! (2n + 1)) is below the last bit from here on. */
  private static final int ERF_TERMS = 19;

  private Composed() {}

  /** The second term takes back the rounding error of 1 + x. */
  static <T extends Real<T>> T log1p(T x) {
    T sum = x.add(1);
    T log = sum.log();
    return x.abs().sub(0.5).select(log, log.sub(sum.sub(1).sub(x).div(sum)));
  }

  /** n + log(x / 10^n) / ln 10 with the nearest whole n, which is exact at powers of ten. */
  static <T extends Real<T>> T log10(T x) {
    T rough = x.log().div(Math.log(10));
    T whole = rough.add(0.5).floor();
    T exact = x.div(x.constant(10).pow(whole)).log().div(Math.log(10)).add(whole);
    return rough.abs().subFrom(300).select(exact, rough);
  }

  /** Scaled by a power of two where a square would overflow or underflow. */
  static <T extends Real<T>> T hypot(T x, T y) {
    T size = x.abs().add(y.abs());
    T scale = bySize(size, 0x1p600);
    return x.mul(scale).pow(2).add(y.mul(scale).pow(2)).sqrt().mul(bySize(size, 0x1p-600));
  }

  private static <T extends Real<T>> T bySize(T size, double ifTiny) {
    T unlessHuge = size.sub(0x1p-500).select(size.constant(1), size.constant(ifTiny));
    return size.sub(0x1p500).select(size.constant(1 / ifTiny), unlessHuge);
  }

  /** log(a + sqrt(1 + a²)) of a = |x|, with the 1 taken out of the root. */
  static <T extends Real<T>> T asinh(T x) {
    T a = x.select(x, x.neg());
    T near = a.pow(2).div(a.pow(2).add(1).sqrt().add(1)).add(a).log1p();
    T size = a.sub(1e9).select(a.log().add(Math.log(2)), near);
    return x.select(size, size.neg());
  }

  static <T extends Real<T>> T acosh(T x) {
    T near = x.sub(1).sqrt().mul(x.add(1).sqrt()).add(x.sub(1)).log1p();
    return x.sub(1e9).select(x.log().add(Math.log(2)), near);
  }

  /** The Maclaurin series up to |x| = 1, and 1 - erfc beyond. */
  static <T extends Real<T>> T erf(T x) {
    T square = x.mul(x);
    T series = x.constant(0);
    for (int n = ERF_TERMS; n > 0; n--) {
      series = series.add(1.0 / (2 * n + 1)).mul(square).mul(-1.0 / n);
    }
    T a = x.abs().sub(28).select(x.constant(28), x.abs());
    T t = a.sub(3).div(a.add(3));
    T tail = x.constant(0);
    for (double coefficient : ERF_TAIL) {
      tail = tail.mul(t).add(coefficient);
    }
    T far = tail.div(a.add(3)).mul(a.mul(a).neg().exp()).subFrom(1);
    return square.sub(1).select(x.select(far, far.neg()), series.add(1).mul(x).mul(ERF_SLOPE));
  }
}
