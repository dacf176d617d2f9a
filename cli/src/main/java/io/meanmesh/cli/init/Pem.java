package io.meanmesh.cli.init;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.util.Base64;
import org.bouncycastle.cert.X509CRLHolder;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.openssl.PEMParser;

/** Reads and writes keys, certificates and revocation lists in the PEM text format. */
final class Pem {
    private Pem() {}

    /** Unencrypted PKCS#8. */
    static String of(PrivateKey key) {
        return wrap("PRIVATE KEY", key.getEncoded());
    }

    static String of(X509CertificateHolder certificate) throws IOException {
        return wrap("CERTIFICATE", certificate.getEncoded());
    }

    static String of(X509CRLHolder list) throws IOException {
        return wrap("X509 CRL", list.getEncoded());
    }

    static <T> T read(Path file, Class<T> type) {
        String damaged = file + " is damaged. Restore it from a backup.";
        try (PEMParser parser = new PEMParser(new StringReader(text(file)))) {
            Object found = parser.readObject();
            if (type.isInstance(found)) {
                return type.cast(found);
            }
        } catch (IOException | IllegalStateException e) {
            throw new BadInputException(damaged, e);
        }
        throw new BadInputException(damaged);
    }

    private static String text(Path file) {
        try {
            return Files.readString(file, StandardCharsets.ISO_8859_1);
        } catch (IOException e) {
            throw new BadInputException("Cannot read " + file + ": " + FileErrors.describe(e), e);
        }
    }

    private static String wrap(String label, byte[] der) {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
    }
}
