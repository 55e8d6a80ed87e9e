package org.dualcable.formats.nmodl.internal.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.Token;
import org.dualcable.formats.nmodl.internal.NmodlLexer;
import org.dualcable.formats.nmodl.internal.NmodlParser.VerbatimContext;

/**
 * The little C that is understood between VERBATIM and ENDVERBATIM.
 *
 * @param reloads the variables of ions that it reads again, as by {@code cai = _ion_cai;}
 * @param returns whether it ends with {@code return 0;}
 */
public record Verbatim(List<String> reloads, boolean returns) {
  private static final Pattern NOISE =
      Pattern.compile("(?s)/\\*.*?\\*/|//[^\\n]*|#\\s*include\\s*[<\"][^\\n>\"]*[>\"]");
  private static final Pattern RETURN = Pattern.compile("return\\s*(0|\\(\\s*0\\s*\\))?\\s*;");
  private static final Pattern RELOAD = Pattern.compile("(\\w+)\\s*=\\s*_ion_\\1\\s*;\\s*");
  private static final Pattern MACRO = Pattern.compile("#\\s*(?:define|undef)\\s+(\\w+)");

  /** Reads a statement that is going to run. */
  public static Verbatim of(VerbatimContext statement) {
    String code = code(statement.VERBATIM().getSymbol());
    List<String> reloads = new ArrayList<>();
    Matcher reload = RELOAD.matcher(code);
    while (reload.lookingAt()) {
      reloads.add(reload.group(1));
      reload.region(reload.end(), code.length());
    }
    String rest = code.substring(reload.regionStart());
    if (!rest.isEmpty() && !RETURN.matcher(rest).matches()) {
      throw Syntax.fault(
          statement,
          "VERBATIM is not supported, unless it only returns or reloads, as in cai = _ion_cai;");
    }
    return new Verbatim(reloads, !rest.isEmpty());
  }

  /** C that never runs is harmless, unless a macro of it changes what a name of the file means. */
  static void requireNoMacro(Token verbatim, List<Token> file) {
    for (MatchResult macro : MACRO.matcher(code(verbatim)).results().toList()) {
      String name = macro.group(1);
      if (file.stream().anyMatch(t -> t.getType() == NmodlLexer.NAME && t.getText().equals(name))) {
        throw Syntax.fault(verbatim, "VERBATIM that redefines " + name + " is not supported");
      }
    }
  }

  private static String code(Token verbatim) {
    String text = verbatim.getText();
    String inside = text.substring("VERBATIM".length(), text.length() - "ENDVERBATIM".length());
    return NOISE.matcher(inside).replaceAll(" ").strip();
  }
}
