/**
 * Turns values, with their units and arithmetic, into quantities. Start at {@code Scope}; {@code
 * Expression} is the parser, and {@code NameTable} holds the names.
 */
package org.dualcable.formats.model.internal.expression;
