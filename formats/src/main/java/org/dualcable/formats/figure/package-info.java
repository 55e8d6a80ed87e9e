/**
 * Takes arrays and cells, and gives SVG drawings for reports and demos. Start at {@link
 * org.dualcable.formats.figure.Figure}, whose kinds are charts, heat maps and drawings of a cell.
 */
package org.dualcable.formats.figure;
