package io.meanmesh.agent;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;

/** Spoils frames: packed ones bit by bit, and protobuf's mostly field by field, so that they still parse. */
record FrameMutator(Random random) {
    private static final double[] REALS = {
        0, -1, 0.5, 3, 1e-30, 1e30, Double.MIN_VALUE, Double.MAX_VALUE, Double.NaN, Double.POSITIVE_INFINITY
    };

    /** The frame's kind, or that of the message in it. */
    static String kind(byte[] frame, boolean opensLink) {
        if (opensLink) {
            return "HELLO";
        }
        return FrameKind.of(frame) == FrameKind.CONTROL
                ? message(frame).getKindCase().name()
                : FrameKind.of(frame).name();
    }

    static Wire.MeshMessage message(byte[] frame) {
        try {
            return Wire.MeshMessage.parser().parseFrom(frame, 1, frame.length - 1);
        } catch (InvalidProtocolBufferException e) {
            throw new AssertionError(e);
        }
    }

    /** The time that a frame gives, if it parses. */
    static Optional<Wire.Position> position(byte[] frame, boolean opensLink) {
        try {
            if (opensLink) {
                return Optional.of(Wire.ToPeer.parseFrom(frame).getPeerHello())
                        .filter(Wire.PeerHello::hasPosition)
                        .map(Wire.PeerHello::getPosition);
            }
            return FrameKind.of(frame) != FrameKind.CONTROL
                    ? Optional.empty()
                    : Optional.of(Wire.MeshMessage.parser().parseFrom(frame, 1, frame.length - 1))
                            .filter(Wire.MeshMessage::hasPosition)
                            .map(Wire.MeshMessage::getPosition);
        } catch (InvalidProtocolBufferException | MalformedCodeException e) {
            return Optional.empty();
        }
    }

    byte[] mutated(byte[] frame, boolean opensLink) {
        if (random.nextInt(5) == 0) {
            return bytes(frame);
        }
        if (!opensLink) {
            return FrameKind.of(frame) == FrameKind.CONTROL
                    ? FrameKind.CONTROL.frame(fields(message(frame)).toByteArray())
                    : bytes(frame);
        }
        try {
            return fields(Wire.ToPeer.parseFrom(frame)).toByteArray();
        } catch (InvalidProtocolBufferException e) {
            throw new AssertionError(e);
        }
    }

    private byte[] bytes(byte[] frame) {
        byte[] bytes =
                Arrays.copyOf(frame, frame.length == 0 || random.nextBoolean() ? random.nextInt(24) : frame.length);
        if (bytes.length == 0) {
            return bytes;
        }
        int at = random.nextInt(bytes.length);
        switch (random.nextInt(5)) {
            case 0 -> {
                random.nextBytes(bytes);
                bytes[0] = (byte) (random.nextBoolean() ? random.nextInt(0x14) : bytes[0]);
            }
            case 1 -> {
                for (int i = at; i < bytes.length; i++) {
                    bytes[i] = (byte) random.nextInt();
                }
            }
            case 2 -> Arrays.fill(bytes, at, at + 1 + random.nextInt(bytes.length - at), (byte) -random.nextInt(2));
            default -> bytes[at] ^= (byte) (1 << random.nextInt(8));
        }
        return bytes;
    }

    private Message fields(Message message) {
        Message changed = field(message);
        return random.nextInt(3) == 0 ? fields(changed) : changed;
    }

    /** Changes one field, at any depth. Those that hold messages are the likeliest to be chosen. */
    private Message field(Message message) {
        List<FieldDescriptor> choices =
                new ArrayList<>(message.getDescriptorForType().getFields());
        for (FieldDescriptor set : message.getAllFields().keySet()) {
            for (int i = set.getJavaType() == FieldDescriptor.JavaType.MESSAGE ? 6 : 1; i > 0; i--) {
                choices.add(set);
            }
        }
        if (choices.isEmpty()) {
            return message;
        }
        FieldDescriptor field = choices.get(random.nextInt(choices.size()));
        Message.Builder builder = message.toBuilder();
        if (!field.isRepeated()) {
            return (random.nextInt(10) == 0
                            ? builder.clearField(field)
                            : builder.setField(field, value(message.getField(field))))
                    .build();
        }
        List<Object> values = new ArrayList<>((List<?>) message.getField(field));
        int at = random.nextInt(Math.max(1, values.size()));
        switch (values.isEmpty() ? -1 : random.nextInt(6)) {
            case -1 -> values.add(value(firstValue(builder, field)));
            case 0 -> values.remove(at);
            case 1 -> values.add(values.get(at));
            case 2 -> values.add(value(values.get(at)));
            default -> values.set(at, value(values.get(at)));
        }
        return builder.setField(field, values).build();
    }

    private static Object firstValue(Message.Builder builder, FieldDescriptor field) {
        return switch (field.getJavaType()) {
            case MESSAGE -> builder.newBuilderForField(field).build();
            case BYTE_STRING -> ByteString.EMPTY;
            default -> 0;
        };
    }

    private Object value(Object old) {
        if (old instanceof Message message) {
            return field(message);
        } else if (old instanceof Integer number) {
            return (int) whole(number, Integer.SIZE);
        } else if (old instanceof Long number) {
            return whole(number, Long.SIZE);
        } else if (old instanceof Double) {
            return REALS[random.nextInt(REALS.length)];
        } else if (old instanceof Float) {
            return (float) REALS[random.nextInt(REALS.length)];
        } else if (old instanceof ByteString bytes) {
            return ByteString.copyFrom(bytes(bytes.toByteArray()));
        }
        return !(Boolean) old;
    }

    private long whole(long old, int bits) {
        return switch (random.nextInt(5)) {
            case 0 -> old + random.nextInt(5) - 2;
            case 1 -> random.nextInt(7) - 1;
            case 2 -> (1L << bits - 1) - random.nextInt(2);
            default -> old ^ 1L << random.nextInt(bits);
        };
    }
}
