package io.meanmesh.agent.sensor;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.meanmesh.hal.device.Driver;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.hal.device.SensorException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Reads a number from a feed's newest message: the whole of it, or one field of its JSON. */
final class FieldDriver implements Driver {
    /** Python writes NaN into JSON. That must not spoil the other fields. */
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build();

    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

    /** Keeps the list of a message's fields to about one line. */
    private static final int MAX_LISTED_CHARS = 120;

    private final Feed feed;
    private final String device;
    private final String field;
    private Duration age = Duration.ZERO;

    /** @param field names and list indexes, joined by dots; empty for the whole message */
    FieldDriver(Feed feed, String device, String field) {
        this.feed = feed;
        this.device = device;
        this.field = field;
    }

    @Override
    public double read(long tick) throws SensorException {
        Feed.Message message = feed.latest(tick);
        age = Duration.ofNanos(System.nanoTime() - message.nanos());
        String text = (field.isEmpty() ? message.text() : find(message.text())).strip();
        double value = NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
        if (!Double.isFinite(value)) {
            throw badData(SensorException.quote(text) + (field.isEmpty() ? "" : " as " + field) + ", not a number. "
                    + (text.startsWith("{") ? "End the spec with #FIELD." : "Check the sensor behind it."));
        }
        return value;
    }

    /** Whole paths are compared, so a name may hold dots itself, as Tasmota's PM2.5 does. */
    private String find(String json) throws SensorException {
        List<String> numbers = new ArrayList<>();
        String found = null;
        try (JsonParser parser = JSON.createParser(json)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                String path = token.isScalarValue() ? path(parser.getParsingContext()) : "";
                if (path.equals(field)) {
                    found = parser.getText();
                } else if (token.isNumeric() && !path.isEmpty()) {
                    numbers.add(path);
                }
            }
        } catch (IOException e) {
            throw badData(SensorException.quote(json) + ", which is not JSON. Check what it sends.");
        }
        if (found == null) {
            throw badData("no field " + field + ". "
                    + (numbers.isEmpty()
                            ? "It gave " + SensorException.quote(json) + "."
                            : "Its numbers are " + SensorException.quote(String.join(", ", numbers), MAX_LISTED_CHARS)
                                    + "."));
        }
        return found;
    }

    private static String path(JsonStreamContext place) {
        if (place.inRoot()) {
            return "";
        }
        String own = place.inArray() ? Integer.toString(place.getCurrentIndex()) : place.getCurrentName();
        return place.getParent().inRoot() ? own : path(place.getParent()) + "." + own;
    }

    private SensorException badData(String what) {
        return new SensorException(Reason.BAD_DATA, feed.name() + " gave " + what);
    }

    @Override
    public Duration age() {
        return age;
    }

    @Override
    public String unit() {
        return "";
    }

    @Override
    public String device() {
        return device;
    }

    @Override
    public void close() {
        feed.close();
    }
}
