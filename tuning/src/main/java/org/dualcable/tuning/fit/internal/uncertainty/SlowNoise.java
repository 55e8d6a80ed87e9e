package org.dualcable.tuning.fit.internal.uncertainty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.special.Erf;
import org.dualcable.tuning.fit.internal.math.ArrayMath;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;

/**
 * What the slow coefficients of some traces' residuals say of their noise.
 *
 * <p>A fit absorbs the very noise that misleads it, so the residuals cannot show that noise
 * directly. It is taken as white noise plus an Ornstein-Uhlenbeck process, whose power at the
 * frequency ω is σ² (1 + ratio / (1 + ω²τ²)). Each pair of τ and ratio on a grid is weighed by its
 * restricted likelihood, which is that of the part of the data that no parameter can reach.
 */
final class SlowNoise {
  /** The prior probability of white noise alone. */
  private static final double WHITE = 0.4;

  /** The longest τ, as a fraction of the trace. Slower noise is an offset, which nothing shows. */
  private static final double SLOWEST = 0.5;

  static final int DRAWS = 233;
  private static final int STRIDE = 144;
  private static final double TIME_FACTOR = Math.sqrt(2);
  private static final double RATIO_FACTOR = 2;

  /**
   * One possible noise.
   *
   * @param time τ, as a fraction of the trace; 0 for white noise
   * @param shape each coefficient's variance over σ²
   * @param squares the generalised sum of squares, which is σ² times a χ²
   * @param logLikelihood the restricted one, with σ integrated out
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Candidate(double time, double[] shape, double squares, double logLikelihood) {}

  /** The noise of each trace, relative to the others. */
  final double[] levels;

  /** The degrees of freedom of the χ². */
  final int freedom;

  final List<Candidate> candidates = new ArrayList<>();

  /** The posterior probability of each candidate. */
  final double[] probabilities;

  /** For each frequency, the products of its rows: orthonormal slopes, and then the residual. */
  private final DMatrixRMaj[] products;

  private double greatestLikelihood = Double.NEGATIVE_INFINITY;

  /** How many samples were averaged into each bin before the cosine transform. */
  private final double perBin;

  /** The traces' coefficients, equally many for each. */
  SlowNoise(List<double[][]> traces, double perBin) {
    this.perBin = perBin;
    int size = traces.get(0).length;
    int width = traces.get(0)[0].length;
    levels = traces.stream().mapToDouble(SlowNoise::level).toArray();
    DMatrixRMaj all = new DMatrixRMaj(width, width);
    for (int trace = 0; trace < levels.length; trace++) {
      for (double[] row : traces.get(trace)) {
        Matrices.addOuter(all, 1 / levels[trace], row);
      }
    }
    double[][] basis = Matrices.orthonormalCombinations(Matrices.ofSlopes(all), 1e-6);
    freedom = size * levels.length - basis.length;
    products = new DMatrixRMaj[size];
    for (int k = 0; k < size; k++) {
      products[k] = new DMatrixRMaj(basis.length + 1, basis.length + 1);
      for (int trace = 0; trace < levels.length; trace++) {
        Matrices.addOuter(products[k], 1 / levels[trace], inBasis(traces.get(trace)[k], basis));
      }
    }
    weigh(0, new double[size]);
    for (double time = SLOWEST; time * size > 0.5; time /= TIME_FACTOR) {
      // From a trace of slow noise up to so much that no white noise shows at any frequency.
      double most = 30 * Math.pow(2 * time * size, 2);
      double[] powers = new double[size];
      for (int k = 0; k < size; k++) {
        powers[k] = power(k, size, time);
      }
      for (double ratio = 1; ratio < most; ratio *= RATIO_FACTOR) {
        weigh(time, ArrayMath.times(ratio, powers));
      }
    }
    probabilities = posterior();
  }

  /** The probability that the noise is white. */
  double white() {
    return probabilities[0];
  }

  /**
   * For each coefficient, its variance at a level of 1 in each of {@link #DRAWS} equally likely
   * noises. They are the points of a Fibonacci lattice, which is steadier than chance.
   */
  double[][] draws() {

    double[][] variances = new double[products.length][DRAWS];
    int chosen = 0;
    double below = probabilities[0];
    for (int i = 0; i < DRAWS; i++) {
      while (below < (i + 0.5) / DRAWS) {
        below += probabilities[++chosen];
      }
      Candidate noise = candidates.get(chosen);
      double scale = chiSquared((i * STRIDE % DRAWS + 0.5) / DRAWS);
      for (int k = 0; k < variances.length; k++) {
        variances[k][i] = noise.squares() / scale * noise.shape()[k];
      }
    }
    return variances;
  }

  /** The logarithm of the greatest likelihood, by which two sets of slopes can be compared. */
  double greatestLikelihood() {
    return greatestLikelihood;
  }

  Candidate likeliest() {
    int best = 0;
    for (int i = 1; i < probabilities.length; i++) {
      best = candidates.get(i).logLikelihood() > candidates.get(best).logLikelihood() ? i : best;
    }
    return candidates.get(best);
  }

  /** A quantile, after Wilson and Hilferty. */
  private double chiSquared(double probability) {
    double count = Math.max(1, freedom);
    double spread = 2 / (9 * count);
    double normal = Math.sqrt(2) * Erf.erfInv(2 * probability - 1);
    return count * Math.pow(Math.max(0.01, 1 - spread + normal * Math.sqrt(spread)), 3);
  }

  /** The mean square of the faster half, which the fit leaves alone. */
  private static double level(double[][] rows) {
    double mean =
        Arrays.stream(rows, rows.length / 2, rows.length)
            .mapToDouble(row -> row[0] * row[0])
            .average()
            .orElseThrow();
    return Math.max(mean, 1e-100);
  }

  private static double[] inBasis(double[] row, double[][] basis) {
    double[] slopes = Arrays.copyOfRange(row, 1, row.length);
    double[] turned = new double[basis.length + 1];
    Arrays.setAll(turned, i -> i < basis.length ? ArrayMath.dot(basis[i], slopes) : row[0]);
    return turned;
  }

  /** -2 log L = log |S| + log |J'S⁻¹J| + freedom log(squares), all from one Cholesky factor. */
  private void weigh(double time, double[] slow) {
    int size = products.length;
    int last = products[0].numRows - 1;
    double[] shape = new double[size];
    DMatrixRMaj sum = new DMatrixRMaj(last + 1, last + 1);
    double logDeterminants = 0;
    for (int k = 0; k < size; k++) {
      shape[k] = 1 + slow[k];
      logDeterminants += levels.length * Math.log(shape[k]);
      ArrayMath.addTo(sum.data, 1 / shape[k], products[k].data);
    }
    boolean isRegular = freedom > 0 && new CholeskyDecompositionInner_DDRM(true).decompose(sum);
    if (isRegular) {
      double squares = Math.pow(sum.get(last, last), 2);
      double plain = -0.5 * (logDeterminants + size * levels.length * Math.log(squares));
      greatestLikelihood = Math.max(greatestLikelihood, plain);
      for (int i = 0; i < last; i++) {
        logDeterminants += 2 * Math.log(sum.get(i, i));
      }
      double logLikelihood = -0.5 * (logDeterminants + freedom * Math.log(squares));
      candidates.add(new Candidate(time, shape, squares, logLikelihood));
    } else if (candidates.isEmpty()) {
      candidates.add(new Candidate(time, shape, 0, 0));
    }
  }

  /** The process's variance in the cosine k: its spectrum, less what the ends and the bins take. */
  private double power(int k, int size, double time) {
    double sine = Math.sin(Math.PI * k / (2 * size));
    double lorentzian = 1 / (1 + Math.pow(2 * size * sine * time, 2));
    double ends = (k == 0 ? 1 : 2) * time * (1 - (k % 2 == 0 ? 1 : -1) * Math.exp(-1 / time));
    double bins = 2.0 / 3 * sine * sine * (1 - 1 / (perBin * perBin));
    return lorentzian * (1 - ends * lorentzian) * (1 - bins);
  }

  private double[] posterior() {
    double best = candidates.stream().mapToDouble(Candidate::logLikelihood).max().orElseThrow();
    double[] weights = new double[candidates.size()];
    // Jeffreys's prior: a trace tells the less of τ the fewer times it holds it.
    double[] priors = candidates.stream().mapToDouble(each -> 1 / Math.sqrt(each.time())).toArray();
    double total = Arrays.stream(priors).skip(1).sum();
    for (int i = 0; i < weights.length; i++) {
      double prior = i == 0 ? WHITE : (1 - WHITE) * priors[i] / total;
      weights[i] = prior * Math.exp(candidates.get(i).logLikelihood() - best);
    }
    return ArrayMath.times(1 / Arrays.stream(weights).sum(), weights);
  }
}
