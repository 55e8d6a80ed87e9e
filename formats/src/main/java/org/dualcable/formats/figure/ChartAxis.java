package org.dualcable.formats.figure;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import org.dualcable.formats.internal.NumberText;

/** A linear or logarithmic axis, whose range is given or follows the data. */
final class ChartAxis {
  record Tick(double value, String label) {}

  String label = "";
  boolean logarithmic;

  /** If there are any, the axis has these at 0, 1, 2 and so on. */
  List<String> categories = List.of();

  private double givenLow = Double.NaN;
  private double givenHigh = Double.NaN;

  /** The range, in decades on a logarithmic axis. */
  private double low;

  private double high;
  private double fromPixel;
  private double toPixel;

  void range(double from, double to) {
    givenLow = from;
    givenHigh = to;
  }

  boolean canShow(double value) {
    return Double.isFinite(value) && (value > 0 || !logarithmic);
  }

  /** Sets the range from the data, with a margin as a fraction of it. */
  void fit(DoubleStream data, double margin) {
    DoubleSummaryStatistics all = data.filter(this::canShow).map(this::scaled).summaryStatistics();
    low = all.getCount() == 0 ? 0 : all.getMin();
    high = all.getCount() == 0 ? 1 : all.getMax();
    double span = high - low;
    boolean flat = span <= 1e-12 * Math.abs(high) || span < 1e-300;
    double pad =
        flat ? (Math.abs(high) < 1e-280 || logarithmic ? 1 : Math.abs(high) / 20) : span * margin;
    double from = canShow(givenLow) ? scaled(givenLow) : low - pad;
    double to = canShow(givenHigh) ? scaled(givenHigh) : high + pad;
    low = from;
    high = from == to ? from + 1 : to;
  }

  void place(double from, double to) {
    fromPixel = from;
    toPixel = to;
  }

  /** The pixel of a value. What a logarithmic axis cannot show lies at its start. */
  double pixel(double value) {
    return logarithmic && value <= 0
        ? fromPixel
        : fromPixel + (scaled(value) - low) / (high - low) * (toPixel - fromPixel);
  }

  /** At most about so many ticks, at round values. */
  List<Tick> ticks(int most) {
    List<Tick> ticks = new ArrayList<>();
    if (!categories.isEmpty()) {
      for (int i = 0; i < categories.size(); i++) {
        ticks.add(new Tick(i, categories.get(i)));
      }
      return ticks;
    }
    double least = Math.min(low, high);
    double span = Math.abs(high - low);
    if (!logarithmic) {
      return linearTicks(least, span, most);
    }
    if (span < 0.8) {
      return linearTicks(
          Math.pow(10, least), Math.pow(10, least + span) - Math.pow(10, least), most);
    }
    int stride = (int) Math.ceil(span / most);
    for (int decade = (int) Math.floor(least); decade <= least + span; decade++) {
      for (int digit : 3 * span <= most ? new int[] {1, 2, 5} : new int[] {1}) {
        double value = digit * Math.pow(10, decade);
        if (decade % stride == 0 && Math.abs(scaled(value) - least - span / 2) <= span / 2 + 1e-9) {
          ticks.add(new Tick(value, NumberText.brief(value)));
        }
      }
    }
    return ticks;
  }

  private static List<Tick> linearTicks(double least, double span, int most) {
    double decade = Math.pow(10, Math.floor(Math.log10(span / most)));
    double rough = span / most / decade;
    double step = decade * (rough > 5 ? 10 : rough > 2 ? 5 : rough > 1 ? 2 : 1);
    List<Tick> ticks = new ArrayList<>();
    for (int i = 0; i <= most; i++) {
      double value = (Math.ceil(least / step - 1e-9) + i) * step;
      if (value <= least + span * (1 + 1e-9)) {
        ticks.add(new Tick(value, NumberText.rounded(value, 14)));
      }
    }
    return ticks;
  }

  private double scaled(double value) {
    return logarithmic ? Math.log10(value) : value;
  }
}
