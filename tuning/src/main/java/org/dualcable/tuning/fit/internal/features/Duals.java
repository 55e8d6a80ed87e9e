package org.dualcable.tuning.fit.internal.features;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.dualcable.ad.Dual;

/** Arithmetic on lists of dual numbers. */
final class Duals {
  private Duals() {}

  static <T> T last(List<T> list) {
    return list.get(list.size() - 1);
  }

  static <T> List<T> skip(int count, List<T> list) {
    return list.subList(Math.min(count, list.size()), list.size());
  }

  static List<Dual> range(int from, int to, IntFunction<Dual> each) {
    return IntStream.range(from, to).mapToObj(each).toList();
  }

  static <T> List<Dual> map(List<T> list, Function<T, Dual> each) {
    return list.stream().map(each).toList();
  }

  /** Pairs by position, as far as the shorter list goes. */
  static <T> List<Dual> zip(List<T> one, List<T> other, BiFunction<T, T, Dual> each) {
    return range(0, Math.min(one.size(), other.size()), i -> each.apply(one.get(i), other.get(i)));
  }

  /** Each less the one before. */
  static List<Dual> differences(List<Dual> list) {
    return zip(skip(1, list), list, Dual::sub);
  }

  static Dual mean(List<Dual> list) {
    return list.stream().reduce(Dual::add).orElseThrow().div(list.size());
  }

  /** The slope of the least-squares line through (x, y). */
  static Dual regression(List<Dual> x, List<Dual> y) {
    Dual centre = mean(x);
    List<Dual> centred = map(x, each -> each.sub(centre));
    return mean(zip(centred, y, Dual::mul)).div(mean(zip(centred, centred, Dual::mul)));
  }
}
