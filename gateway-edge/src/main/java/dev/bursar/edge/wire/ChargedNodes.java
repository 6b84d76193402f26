package dev.bursar.edge.wire;

import dev.bursar.edge.memory.Memory;
import java.math.BigDecimal;
import java.math.BigInteger;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.NumericNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;
import tools.jackson.databind.node.ValueNode;

/**
 * Charges for each node of a tree, whether it is parsed, copied or built by a codec. Three bytes of JSON can become a
 * hundred of heap. The sizes include the node's entry in its parent; a string's characters are charged where they are decoded.
 */
final class ChargedNodes extends JsonNodeFactory {

    static final int VALUE_BYTES = 96;

    static final int OBJECT_BYTES = 176;

    @Override
    public ObjectNode objectNode() {
        Memory.CURRENT.take(OBJECT_BYTES);
        return super.objectNode();
    }

    @Override
    public ArrayNode arrayNode() {
        return charged(super.arrayNode());
    }

    @Override
    public ArrayNode arrayNode(int capacity) {
        return charged(super.arrayNode(capacity));
    }

    @Override
    public StringNode stringNode(String text) {
        return charged(super.stringNode(text));
    }

    @Override
    public NumericNode numberNode(int number) {
        return charged(super.numberNode(number));
    }

    @Override
    public NumericNode numberNode(long number) {
        return charged(super.numberNode(number));
    }

    @Override
    public ValueNode numberNode(BigInteger number) {
        return charged(super.numberNode(number));
    }

    @Override
    public ValueNode numberNode(BigDecimal number) {
        return charged(super.numberNode(number));
    }

    @Override
    public BooleanNode booleanNode(boolean value) {
        return charged(super.booleanNode(value));
    }

    @Override
    public NullNode nullNode() {
        return charged(super.nullNode());
    }

    private static <T> T charged(T node) {
        Memory.CURRENT.take(VALUE_BYTES);
        return node;
    }
}
