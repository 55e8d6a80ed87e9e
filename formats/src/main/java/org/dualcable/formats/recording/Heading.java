package org.dualcable.formats.recording;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A column's header, split into its name and the unit at its end. */
record Heading(String text, String name, @Nullable SignalUnit unit) {
  private static final Pattern BRACKETED =
      Pattern.compile("(.*?)[(\\[{\uFF08](?:in )?([^(\\[{\uFF08]*)[)\\]}\uFF09]");
  private static final Pattern SUFFIXED = Pattern.compile("(.*?)(?:[ _]in)?[ _/.,:-]+(\\p{L}+)");
  private static final Pattern TIME = Pattern.compile("(?i)(t|times?|timestamps?)([ _.]?\\d+)?");
  private static final Pattern CURRENT =
      Pattern.compile("(?i)(i|im|i_?inj|i_?stim|current|stim|stimulus|command)([ _.]?\\d+)?");
  private static final int MAX_LENGTH = 200;

  static Heading parse(String text) {
    Heading bare = new Heading(text, text, null);
    if (text.length() > MAX_LENGTH) {
      return bare;
    }
    Matcher bracketed = BRACKETED.matcher(text);
    if (bracketed.matches()) {
      SignalUnit unit = SignalUnit.parse(bracketed.group(2));
      return unit == null ? bare : new Heading(text, bracketed.group(1).strip(), unit);
    }
    Matcher suffixed = SUFFIXED.matcher(text);
    String name = suffixed.matches() ? suffixed.group(1) : "";
    String symbol = suffixed.matches() ? suffixed.group(2) : text;
    SignalUnit unit = SignalUnit.parse(symbol);
    // One letter is more often a label ("cell A", "soma.v", "V") than a unit.
    boolean label =
        symbol.length() == 1
            && !(symbol.equals("s") && TIME.matcher(name).matches())
            && !(symbol.equals("A") && CURRENT.matcher(name).matches())
            && !(symbol.equals("V") && name.matches("(?i)v[m_\\d]*|.*(voltage|potential)"));
    // In "g_na" the suffix is sodium, not nA.
    boolean word =
        SignalUnit.is(unit, SignalUnit.Kind.CURRENT)
            && symbol.matches("(?i)[mn]a")
            && !symbol.matches("[mn]A")
            && !CURRENT.matcher(name).matches();
    return unit == null || label || word ? bare : new Heading(text, name, unit);
  }

  boolean isTime() {
    return SignalUnit.is(unit, SignalUnit.Kind.TIME) || TIME.matcher(name).matches();
  }

  boolean isNamedAsCurrent() {
    return CURRENT.matcher(name).matches();
  }
}
