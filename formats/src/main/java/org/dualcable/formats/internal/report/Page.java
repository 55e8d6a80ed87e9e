package org.dualcable.formats.internal.report;

import java.util.List;
import java.util.Map;
import org.dualcable.formats.figure.Figure;
import org.dualcable.formats.internal.Markup;
import org.dualcable.formats.internal.NumberText;

/**
 * A self-contained HTML page, with no scripts and nothing to fetch. Each method adds to its end and
 * returns it. All text is escaped.
 */
public final class Page {
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="generator" content="dualcable, report format 1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <style>
      body { margin: 0; background: #f5f7fa; color: #1f2933; font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; }
      main { max-width: 1066px; margin: 0 auto; padding: 32px 20px 64px; }
      h1 { font-size: 26px; margin: 0 0 12px; overflow-wrap: anywhere; }
      h2 { font-size: 18px; margin: 36px 0 10px; }
      p { margin: 8px 0 12px; max-width: 85ch; color: #52606d; }
      p.warning { max-width: none; padding: 8px 14px; border-left: 4px solid #e0a31b; background: #fff8e6; color: inherit; }
      dl, .figures { display: flex; flex-wrap: wrap; gap: 12px 16px; margin: 12px 0; align-items: flex-start; }
      dl > div, .figures > svg, .table, pre { background: #fff; border: 1px solid #e4e7eb; border-radius: 8px; }
      dl { gap: 10px; }
      dl > div { padding: 8px 16px; }
      dt { font-size: 12px; color: #616e7c; }
      dd { margin: 0; font-size: 17px; font-weight: 600; }
      .figures > svg { max-width: 100%; height: auto; padding: 6px 0; }
      .table { display: table; margin: 12px 0; }
      table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
      th, td { padding: 5px 16px; text-align: left; }
      th { color: #616e7c; font-weight: 500; }
      td { border-top: 1px solid #eef1f4; }
      .number { text-align: right; }
      details { margin-top: 32px; }
      summary { cursor: pointer; font-weight: 600; }
      pre { padding: 14px; overflow-x: auto; font-size: 13px; }
      </style>
      """;

  private final String title;
  private final StringBuilder body = new StringBuilder();

  /** A page that starts with its title. */
  public Page(String title) {
    this.title = title;
    element("h1", "", title);
  }

  /** Adds a heading. */
  public Page heading(String text) {
    return element("h2", "", text);
  }

  /** Adds a paragraph. */
  public Page text(String text) {
    return element("p", "", text);
  }

  /** Adds a paragraph that stands out. */
  public Page warning(String text) {
    return element("p", " class=\"warning\"", text);
  }

  /** Adds a row of labelled values, in the map's order. */
  public Page facts(Map<String, ?> facts) {
    body.append("<dl>");
    facts.forEach(
        (label, value) -> {
          body.append("<div>");
          element("dt", "", label).element("dd", "", value).body.append("</div>");
        });
    body.append("</dl>\n");
    return this;
  }

  /** Adds a table. Numbers are rounded and set to the right. */
  public Page table(List<String> header, List<? extends List<?>> rows) {
    body.append("<div class=\"table\"><table><tr>");
    for (int i = 0; i < header.size(); i++) {
      element("th", rows.isEmpty() ? "" : alignment(rows.get(0).get(i)), header.get(i));
    }
    for (List<?> row : rows) {
      body.append("</tr><tr>");
      row.forEach(cell -> element("td", alignment(cell), cell));
    }
    body.append("</tr></table></div>\n");
    return this;
  }

  /** Adds figures side by side, in as many rows as they need. */
  public Page figures(List<? extends Figure> figures) {
    body.append("<div class=\"figures\">");
    figures.forEach(figure -> body.append(figure.svg()));
    body.append("</div>\n");
    return this;
  }

  /** Adds figures side by side, in as many rows as they need. */
  public Page figures(Figure... figures) {
    return figures(List.of(figures));
  }

  /** Adds a file's text, folded away under a label. */
  public Page listing(String label, String text) {
    return folded(label, () -> element("pre", "", text));
  }

  /** Folds away, under a label, whatever an action adds. */
  Page folded(String label, Runnable content) {
    body.append("<details>");
    element("summary", "", label);
    content.run();
    body.append("</details>\n");
    return this;
  }

  /** The whole document. */
  public String html() {
    return HEAD
        + "<title>"
        + Markup.escape(title)
        + "</title>\n</head>\n<body><main>\n"
        + body
        + "</main></body>\n</html>\n";
  }

  private static String alignment(Object cell) {
    return cell instanceof Number ? " class=\"number\"" : "";
  }

  private Page element(String tag, String attributes, Object content) {
    String text = content instanceof Double number ? NumberText.brief(number) : content.toString();
    body.append('<').append(tag).append(attributes).append('>').append(Markup.escape(text));
    body.append("</").append(tag).append(">\n");
    return this;
  }
}
