package org.dualcable.formats.model.internal.toml;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.dualcable.formats.internal.Decimals;

/** Messages for a name that is not one of those known. */
public final class Spelling {
  private static final int SHOWN = 24;

  private Spelling() {}

  /** Such as "unknown key 'lenght'; did you mean 'length'?", or else a list of those known. */
  public static String unknown(String kind, String given, Collection<String> known) {
    String shown = Decimals.quote(given);
    String start = "unknown " + kind + " '" + shown.substring(1, shown.length() - 1) + "'";
    Optional<String> nearest = nearest(given, known);
    if (nearest.isPresent()) {
      return start + "; did you mean '" + nearest.get() + "'?";
    }
    if (known.isEmpty()) {
      return start + "; there are none";
    }
    List<String> sorted =
        known.stream()
            .distinct()
            .sorted(Comparator.comparingInt(name -> distance(given, name)))
            .toList();
    return start
        + "; nearest first, there are "
        + String.join(", ", sorted.subList(0, Math.min(SHOWN, sorted.size())))
        + (sorted.size() > SHOWN ? " and more" : "");
  }

  /** The known name that is a slip of the hand away, or that begins with the one given. */
  public static Optional<String> nearest(String given, Collection<String> known) {
    return known.stream()
        .filter(
            name ->
                distance(given, name) <= Math.max(1, Math.min(given.length(), name.length()) / 3)
                    || (given.length() > 2 && name.startsWith(given)))
        .min(Comparator.comparingInt(name -> distance(given, name)));
  }

  /** Edits, counting a swap of neighbours as one and letter case as none. */
  private static int distance(String one, String other) {
    String a = one.substring(0, Math.min(64, one.length())).toLowerCase(Locale.ROOT);
    String b = other.substring(0, Math.min(64, other.length())).toLowerCase(Locale.ROOT);
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int replace = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(replace, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[a.length()][b.length()];
  }
}
