package dev.feedgate.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.stream.Collectors;

/** Reads YAML with every plain value as the text that was typed, so the tenant 012345 is not taken for an octal. */
final class Yaml {
    private static final int MAX_BYTES = 16 << 20;
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private Yaml() {}

    static JsonNode read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new StartupException(file + " is larger than 16 MiB");
            }
            boolean wide = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE && (bytes[1] & 0xFE) == 0xFE;
            Charset charset = wide ? StandardCharsets.UTF_16 : UTF_8;
            return parse(
                    file.toString(),
                    charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
        } catch (NoSuchFileException e) {
            throw new StartupException(file + " does not exist");
        } catch (CharacterCodingException e) {
            throw new StartupException(file + " is not in UTF-8; save it in that encoding");
        } catch (IOException e) {
            throw new StartupException(file + " cannot be read: " + e);
        }
    }

    static JsonNode parse(String source, String text) {
        YAMLFactory factory = YAMLFactory.builder()
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .build();
        try (YAMLParser yaml = factory.createParser(text)) {
            JsonNode root = yaml.nextToken() == null ? NODES.nullNode() : node(source, yaml);
            if (yaml.nextToken() != null
                    && yaml.currentToken() != JsonToken.VALUE_NULL
                    && !yaml.getText().isEmpty()) {
                throw new StartupException(source + " holds more than one YAML document");
            }
            return root;
        } catch (JsonProcessingException e) {
            // The indented lines of the parser's message quote the file, which may hold secrets.
            String problem = e.getOriginalMessage()
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith(" "))
                    .collect(Collectors.joining(": "));
            int line = e.getLocation() == null ? 0 : e.getLocation().getLineNr();
            String where = line > 0 ? " near line " + line : "";
            throw new StartupException(
                    source + " is not valid YAML" + where + ": " + problem + Slips.nearLine(text, line));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static JsonNode node(String source, YAMLParser yaml) throws IOException {
        if (yaml.isCurrentAlias()) {
            throw new StartupException(source + " has a YAML alias in line "
                    + yaml.currentLocation().getLineNr() + "; write the value out");
        }
        if (yaml.currentToken() == JsonToken.START_OBJECT) {
            ObjectNode object = NODES.objectNode();
            while (yaml.nextToken() == JsonToken.FIELD_NAME) {
                String key = yaml.getText();
                yaml.nextToken();
                object.set(key, node(source, yaml));
            }
            return object;
        }
        if (yaml.currentToken() == JsonToken.START_ARRAY) {
            ArrayNode array = NODES.arrayNode();
            while (yaml.nextToken() != JsonToken.END_ARRAY) {
                array.add(node(source, yaml));
            }
            return array;
        }
        return yaml.currentToken() == JsonToken.VALUE_NULL || yaml.getText().isBlank()
                ? NODES.nullNode()
                : NODES.textNode(yaml.getText());
    }
}
