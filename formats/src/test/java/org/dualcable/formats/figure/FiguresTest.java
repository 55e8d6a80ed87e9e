package org.dualcable.formats.figure;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.dualcable.formats.internal.report.Page;
import org.dualcable.solver.Backend;
import org.dualcable.solver.Cell;
import org.dualcable.solver.Compartment;
import org.dualcable.solver.Model;
import org.dualcable.solver.RunSettings;
import org.dualcable.solver.Section;
import org.dualcable.solver.Simulation;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;

class FiguresTest {
  private static final String NAME = "<b a=\"1\">&'";

  private static Document xml(Figure figure) throws Exception {
    return DocumentBuilderFactory.newInstance()
        .newDocumentBuilder()
        .parse(new InputSource(new StringReader(figure.svg())));
  }

  @Test
  void everyFigureIsWellFormedAndKeepsNamesAsText() throws Exception {
    double[] xs = {0, 1, 10, Double.NaN, 1e3};
    double[] two = {1, -2};
    List<String> names = List.of(NAME, "b");
    Cell cell =
        Cell.of(
            Section.of(NAME, 20, 20),
            Section.of("dend", 200, 2).withParent(NAME).withCompartments(9));
    Model model = Model.builder().cell(cell).build();
    List<Compartment> nodes =
        Simulation.start(model, RunSettings.of(1, 1).withBackend(Backend.DUAL))
            .compartments("cell");
    List<Figure> figures =
        List.of(
            new Chart(NAME, "x", "y"),
            new Chart("", NAME, "y")
                .logX()
                .logY()
                .line("a", xs, xs)
                .points("a", xs, xs)
                .dashed("b", xs, xs)
                .horizontal("limit", 5),
            new Chart("", "", "").bars(names, two).vertical("", 0),
            new Chart("", "", "")
                .intervals(
                    names, two, new double[] {0, -3}, new double[] {Double.POSITIVE_INFINITY, 0}),
            new HeatMap("", names, names, new double[][] {two, {Double.NaN, 0}})
                .labels("x", "y", "r"),
            new CellDrawing("", model, cell)
                .colour(NAME, nodes, nodes.stream().mapToDouble(Compartment::distance).toArray()));
    for (Figure figure : figures) {
      assertThat(xml(figure).getDocumentElement().getTextContent()).contains(NAME);
      assertThat(figure.svg()).doesNotContain("NaN", "Infinity");
    }
    assertThat(xml(Figure.grid(3, figures)).getDocumentElement().getAttribute("width"))
        .isEqualTo("1560");
    Page page =
        new Page(NAME)
            .heading(NAME)
            .text(NAME)
            .facts(Map.of(NAME, NAME))
            .table(names, List.of(names))
            .listing(NAME, NAME);
    assertThat(page.figures(figures).html()).doesNotContain("<b ");
  }

  @Test
  void ticksFallOnRoundValues() {
    ChartAxis axis = new ChartAxis();
    axis.fit(DoubleStream.of(-0.03, 0.31), 0);
    assertThat(axis.ticks(5))
        .extracting(ChartAxis.Tick::label)
        .containsExactly("0", "0.1", "0.2", "0.3");
    axis.logarithmic = true;
    axis.fit(DoubleStream.of(0, 1e-6, 2e-3), 0);
    assertThat(axis.ticks(5))
        .extracting(ChartAxis.Tick::label)
        .containsExactly("1e-6", "1e-5", "0.0001", "0.001");
  }
}
