package org.dualcable.formats.figure;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import org.dualcable.formats.internal.NumberText;

/** Colours for kinds, and a scale of colours for values. */
final class Colours {
  private static final List<String> KINDS =
      List.of(
          "#1f6fb5", "#e06c1b", "#1a9470", "#c2386b", "#7a57c2", "#b8930f", "#3aa6c9", "#52606d",
          "#8c5a3c", "#74a32e", "#e08bb5", "#16324f");
  private static final int[] RISING = {0x2b1d5c, 0x2c5f9e, 0x1f9e9a, 0x86c95a, 0xf5d547};
  private static final int[] DIVERGING = {0x1d559b, 0x7aaed6, 0xdedede, 0xee9a70, 0xb3262e};
  private static final int LEVELS = 64;

  /** A scale spans at least this share of its values' size, so that near equals look alike. */
  private static final double LEAST_SPAN = 0.25;

  /** The room that {@link #drawBar} needs, px. */
  static final int BAR_WIDTH = 92;

  private final double low;
  private final double high;
  private final int[] stops;

  /** A scale for these values, which is centred on zero if they have both signs. */
  Colours(DoubleStream values) {
    DoubleSummaryStatistics all = values.filter(Double::isFinite).summaryStatistics();
    double least = all.getCount() == 0 ? 0 : all.getMin();
    double most = all.getCount() == 0 ? 1 : all.getMax();
    boolean signed = least < 0 && most > 0;
    double size = Math.max(-least, most);
    double margin = Math.max(0, LEAST_SPAN * size - (most - least)) / 2;
    high = signed ? size : most + margin;
    low = signed ? -size : least - margin;
    stops = signed ? DIVERGING : RISING;
  }

  static String ofKind(int index) {
    return KINDS.get(index % KINDS.size());
  }

  String of(double value) {
    if (!Double.isFinite(value)) {
      return "#ffffff";
    }
    double fraction = high > low ? Math.rint((value - low) / (high - low) * LEVELS) / LEVELS : 0.5;
    double along = Math.max(0, Math.min(1, fraction)) * (stops.length - 1);
    int stop = Math.min(stops.length - 2, (int) along);
    int colour = 1 << 24;
    for (int shift = 0; shift < 24; shift += 8) {
      int from = (stops[stop] >> shift) & 255;
      int to = (stops[stop + 1] >> shift) & 255;
      colour |= (int) Math.round(from + (along - stop) * (to - from)) << shift;
    }
    return "#" + Integer.toHexString(colour).substring(1);
  }

  void drawBar(Svg svg, double x, double top, double height, String label) {
    for (int i = 0; i < LEVELS; i++) {
      double value = high - (i + 0.5) / LEVELS * (high - low);
      svg.rectangle(x + 12, top + height * i / LEVELS, 10, height / LEVELS + 0.5, of(value));
    }
    for (int i = 0; i <= 2; i++) {
      svg.label(
          x + 26,
          top + height * i / 2 + 4,
          "start",
          NumberText.rounded(high - (high - low) * i / 2, 3));
    }
    svg.upright(x + BAR_WIDTH - 4, top + height / 2, "middle", label);
  }
}
