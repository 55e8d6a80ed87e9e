package org.dualcable.ad;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** A seeded function of many operations, with as many outputs as inputs, that stays bounded. */
public record RandomProgram(long seed, int operations) implements VectorFunction {
  @Override
  public <T extends Real<T>> List<T> apply(List<T> x) {
    Random random = new Random(seed);
    List<T> pool = new ArrayList<>(x);
    for (int i = 0; i < operations; i++) {
      T a = pool.get(pool.size() - 1 - random.nextInt(Math.min(pool.size(), 12)));
      T b = pool.get(random.nextInt(pool.size()));
      double c = random.nextDouble();
      pool.add(
          switch (random.nextInt(12)) {
            case 0 -> a.add(b).mul(0.5);
            case 1 -> a.sub(b).div(2 + c);
            case 2 -> a.mul(b).tanh();
            case 3 -> a.div(b.mul(b).add(1));
            case 4 -> a.div(-3).exp().sigmoid();
            case 5 -> a.sub(c).exprelr().mul(0.5);
            case 6 -> a.mul(a).add(1 + c).log().sqrt();
            case 7 -> a.sub(c).select(b, a.neg());
            case 8 -> a.min(b.add(c)).abs();
            case 9 -> a.sin().mul(b.cos());
            case 10 -> a.atan2(b.abs().add(1));
            default -> a.abs().add(1).pow(b.tanh()).mul(0.5);
          });
    }
    List<T> outputs = new ArrayList<>();
    x.forEach(
        unused -> outputs.add(pool.get(pool.size() - 1 - random.nextInt(pool.size() / 2 + 1))));
    return outputs;
  }
}
