package org.dualcable.formats.nmodl.internal.syntax;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.misc.Interval;
import org.antlr.v4.runtime.tree.ParseTree;
import org.dualcable.formats.InputException;
import org.dualcable.formats.internal.InputFiles;
import org.dualcable.formats.nmodl.internal.NmodlLexer;
import org.dualcable.formats.nmodl.internal.NmodlParser;
import org.dualcable.formats.nmodl.internal.NmodlParser.DeclarationContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.FileContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.IncludeContext;
import org.dualcable.formats.nmodl.internal.NmodlParser.UnitContext;
import org.jspecify.annotations.Nullable;

/** Parses a file and those that it includes, and places faults in them. */
public final class Syntax {
  private static final int MAX_CHARACTERS = 1 << 20;
  private static final int MAX_INCLUDES = 32;

  private final List<DeclarationContext> declarations = new ArrayList<>();
  private int includes;

  private Syntax() {}

  /** The file's declarations, with those of an included file in the place of its INCLUDE. */
  public static List<DeclarationContext> read(Path file) {
    Syntax syntax = new Syntax();
    syntax.add(file);
    return syntax.declarations;
  }

  public static InputException fault(ParserRuleContext at, String cause) {
    return fault(at.getStart(), cause);
  }

  static InputException fault(Token at, String cause) {
    return new InputException(Path.of(at.getInputStream().getSourceName()), at.getLine(), cause);
  }

  /** Runs a step that recurses over a file's tree. */
  public static <R> R shallow(Path file, Supplier<R> recursive) {
    try {
      return recursive.get();
    } catch (StackOverflowError e) {
      throw new InputException(file, "expressions, blocks or calls are nested too deeply");
    }
  }

  /** The words of a file, or none if it cannot be read. */
  static List<Token> tokensIfReadable(Path file) {
    try {
      return lex(file, InputFiles.text(file)).getTokens();
    } catch (InputException unreadable) {
      return List.of();
    }
  }

  /** The text between a unit's brackets, with its spaces. */
  public static String text(@Nullable UnitContext unit) {
    if (unit == null) {
      return "";
    }
    Interval inside = Interval.of(unit.start.getStopIndex() + 1, unit.stop.getStartIndex() - 1);
    return unit.start.getInputStream().getText(inside).strip();
  }

  /** The value of a number, with its sign if it has one. */
  public static double number(ParseTree literal, ParserRuleContext at) {
    double value = Double.parseDouble(literal.getText());
    if (!Double.isFinite(value)) {
      throw fault(at, "the number " + literal.getText() + " is too large");
    }
    return value;
  }

  /** All nodes of one type in the given trees. */
  public static <C> List<C> find(List<? extends ParseTree> trees, Class<C> type) {
    List<C> found = new ArrayList<>();
    Deque<ParseTree> pending = new ArrayDeque<>(trees);
    while (!pending.isEmpty()) {
      ParseTree node = pending.pop();
      if (type.isInstance(node)) {
        found.add(type.cast(node));
      }
      for (int i = node.getChildCount() - 1; i >= 0; i--) {
        pending.push(node.getChild(i));
      }
    }
    return found;
  }

  private void add(Path file) {
    for (DeclarationContext declaration : parse(file).declaration()) {
      if (declaration instanceof IncludeContext include) {
        add(included(file, include));
      } else {
        declarations.add(declaration);
      }
    }
  }

  private Path included(Path file, IncludeContext include) {
    String quoted = include.STRING().getText();
    if (++includes > MAX_INCLUDES) {
      throw fault(include, "INCLUDE " + quoted + " never ends: does a file include itself?");
    }
    try {
      Path other = file.resolveSibling(quoted.substring(1, quoted.length() - 1));
      if (Files.isRegularFile(other)) {
        return other;
      }
    } catch (InvalidPathException e) {
      throw fault(include, "INCLUDE " + quoted + " is not a file name");
    }
    throw fault(include, "INCLUDE " + quoted + ": no such file");
  }

  private static CommonTokenStream lex(Path file, String text) {
    if (text.length() > MAX_CHARACTERS) {
      throw new InputException(file, "the file is larger than the limit of 1 MiB for NMODL");
    }
    CommonTokenStream tokens =
        new CommonTokenStream(new NmodlLexer(CharStreams.fromString(text, file.toString())));
    tokens.fill();
    return tokens;
  }

  private static FileContext parse(Path file) {
    CommonTokenStream tokens = lex(file, InputFiles.text(file));
    List<Token> words = tokens.getTokens();
    for (int i = 1; i < words.size(); i++) {
      if (words.get(i - 1).getText().equals("SUFFIX") && words.get(i).getText().equals("nothing")) {
        // The rest is for hoc to call, and is mostly C.
        tokens = lex(file, "NEURON { SUFFIX nothing }");
      }
    }
    for (Token token : tokens.getTokens()) {
      screen(token, words);
    }
    NmodlParser parser = new NmodlParser(tokens);
    // The grammar needs no context, and this mode is much faster in a cold JVM.
    parser.getInterpreter().setPredictionMode(PredictionMode.SLL);
    parser.removeErrorListeners();
    parser.addErrorListener(new FirstError());
    return parser.file();
  }

  private static void screen(Token token, List<Token> file) {
    int type = token.getType();
    if (type == NmodlLexer.UNSUPPORTED) {
      throw fault(token, token.getText() + " is not supported");
    } else if (type == NmodlLexer.UNCLOSED) {
      throw fault(token, token.getText() + " has no END" + token.getText());
    } else if (type == NmodlLexer.VERBATIM) {
      Verbatim.requireNoMacro(token, file);
    }
  }

  private static final class FirstError extends BaseErrorListener {
    @Override
    public void syntaxError(
        Recognizer<?, ?> parser,
        Object offender,
        int line,
        int column,
        String message,
        RecognitionException cause) {
      Token token = (Token) offender;
      if (token.getType() == Token.EOF) {
        throw fault(token, "the file ends in the middle of a block");
      }
      String word = token.getText().lines().findFirst().orElse("");
      String hint = message.startsWith("missing") ? " (" + message.split(" at ", 2)[0] + ")" : "";
      throw fault(token, "'" + word + "' is not expected here" + hint);
    }
  }
}
