package io.meanmesh.transport.cipher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyFilesTest {
    /**
     * Version 1, which every later release must read. Its checksum is from a CRC-32C written apart from the product.
     */
    private static final String NODE = """
            version: 1
            holder: node
            certificate: abc00003
            address: 3
            own-key: 000102030405060708090a0b0c0d0e0f
            generation: 2
            network-key: 101112131415161718191a1b1c1d1e1f
            coordinator: cafe
            checksum: a8f48703
            """;

    private static final MasterKeyFile MASTER = MasterKeyFile.create(ByteString.copyFromUtf8("public"));

    @TempDir
    Path folder;

    private Path file(String text) throws IOException {
        return Files.writeString(folder.resolve("radio.key"), text);
    }

    @Test
    void firstVersionIsReadAndWritten() throws IOException {
        NodeKeyFile read = NodeKeyFile.read(file(NODE));
        assertThat(read.certificate()).isEqualTo(0xabc00003L);
        assertThat(read.keys().address()).isEqualTo(3);
        assertThat(read.keys().own().byteAt(15)).isEqualTo((byte) 15);
        assertThat(read.keys().network().generation()).isEqualTo(2);
        assertThat(read.text()).endsWith(NODE);
    }

    @Test
    void storedMasterKeyGivesTheSameKeys() throws IOException {
        BigInteger serial = BigInteger.valueOf(0x7700005);
        NodeKeyFile node = MasterKeyFile.read(file(MASTER.text())).forNode(serial, 1);
        assertThat(node).isEqualTo(MASTER.forNode(serial, 1));
        assertThat(node.keys().address()).isEqualTo(5);
    }

    @Test
    void fileSurvivesAWindowsEditor() throws IOException {
        NodeKeyFile node = NodeKeyFile.read(file(NODE));
        assertThat(NodeKeyFile.read(file("\uFEFF" + node.text().replace("\n", " \r\n"))))
                .isEqualTo(node);
    }

    @Test
    void anyChangedCharacterIsRefusedByTheFilesNameAndShowsNoKey() throws IOException {
        for (int at = 0; at < NODE.length(); at++) {
            Path file = file(NODE.substring(0, at) + (NODE.charAt(at) == '7' ? '8' : '7') + NODE.substring(at + 1));
            assertThatThrownBy(() -> NodeKeyFile.read(file))
                    .isInstanceOf(IOException.class)
                    .hasMessageStartingWith(file.toString())
                    .hasMessageNotContainingAny("0c0d0e", "1c1d1e");
        }
    }

    @Test
    void wrongFileIsNamedForWhatItIs() {
        assertThatThrownBy(() -> NodeKeyFile.read(file(MASTER.text())))
                .hasMessageContaining("is the coordinator's radio key, not a node's");
        assertThatThrownBy(() -> MasterKeyFile.read(file(NODE))).hasMessageContaining("is a node's radio key, not");
        assertThatThrownBy(() -> NodeKeyFile.read(file(""))).hasMessageContaining("is not a radio key");
        assertThatThrownBy(() -> NodeKeyFile.read(file("version: 2\n")))
                .hasMessageContainingAll("has version 2", "Upgrade meanmesh");
        assertThatThrownBy(() -> NodeKeyFile.read(folder.resolve("none")))
                .hasMessageContainingAll("none", "no such file");
    }
}
