/**
 * Turns values, with their units and arithmetic, into quantities. Start at {@code Scope}, which
 * holds the names; {@code Expression} is the parser.
 */
package org.dualcable.formats.model.internal.expression;
