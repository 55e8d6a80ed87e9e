/**
 * Takes the results of a run or a fit, and gives {@code report.html}: one page that needs no other
 * file. Start at {@code RunReport} or {@code FitReport}, which both fill a {@code Page}.
 */
package org.dualcable.formats.internal.report;
