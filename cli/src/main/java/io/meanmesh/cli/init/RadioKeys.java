package io.meanmesh.cli.init;

import com.google.protobuf.ByteString;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.cipher.MasterKeyFile;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import org.bouncycastle.cert.X509CertificateHolder;

/** The {@code radio.key} files of a cluster with radios. All follow from the one in {@code ca}. */
final class RadioKeys {
    static final String FILE = "radio.key";

    private final MasterKeyFile master;

    RadioKeys(Path authorityFolder) {
        try {
            master = MasterKeyFile.read(authorityFolder.resolve(FILE));
        } catch (IOException e) {
            throw new BadInputException(
                    authorityFolder.resolve(FILE) + " is missing or cannot be used. Restore it from"
                            + " a backup, or from the coordinator's " + FILE + ".",
                    e);
        }
    }

    static boolean existIn(Path authorityFolder) {
        return Files.exists(authorityFolder.resolve(FILE));
    }

    /** Makes the master key, for the coordinator whose certificate is in that folder. */
    static void create(Path authorityFolder, Path coordinatorFolder) throws IOException {
        byte[] publicKey = Pem.read(coordinatorFolder.resolve("coordinator.crt"), X509CertificateHolder.class)
                .getSubjectPublicKeyInfo()
                .getEncoded();
        SafeFiles.createPrivate(
                authorityFolder.resolve(FILE),
                MasterKeyFile.create(ByteString.copyFrom(publicKey)).text());
    }

    /** Gives the coordinator the master key, unless it has it. */
    void writeMissingMaster(Path coordinatorFolder) throws IOException {
        if (!Files.exists(coordinatorFolder.resolve(FILE))) {
            SafeFiles.createPrivate(coordinatorFolder.resolve(FILE), master.text());
        }
    }

    /** Gives a node the keys that go with its certificate, unless it has them: newer ones reach it over the air. */
    void writeMissing(Path nodeFolder, int revoked) throws IOException {
        if (!Files.exists(nodeFolder.resolve(FILE))) {
            BigInteger serial = Pem.read(nodeFolder.resolve("node.crt"), X509CertificateHolder.class)
                    .getSerialNumber();
            SafeFiles.createPrivate(
                    nodeFolder.resolve(FILE), master.forNode(serial, revoked).text());
        }
    }
}
