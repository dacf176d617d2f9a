package io.meanmesh.transport.tcp;

import io.meanmesh.transport.Credentials;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.security.cert.X509CRLEntry;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The certificates that the cluster's authority has withdrawn. */
public record Revocations(Set<BigInteger> serials) implements Predicate<Credentials> {
    public static final Revocations NONE = new Revocations(Set.of());

    /** Reads a CRL, and checks its signature. Its dates are not checked, as the clock may be wrong. */
    public static Revocations read(Path file, Tls tls) throws IOException {
        try {
            X509CRL list = (X509CRL)
                    CertificateFactory.getInstance("X.509").generateCRL(new ByteArrayInputStream(Tls.read(file)));
            list.verify(tls.authority().getPublicKey());
            Set<? extends X509CRLEntry> entries = list.getRevokedCertificates();
            return entries == null
                    ? NONE
                    : new Revocations(
                            entries.stream().map(X509CRLEntry::getSerialNumber).collect(Collectors.toSet()));
        } catch (GeneralSecurityException e) {
            throw new IOException(
                    file + " is not a revocation list of this cluster. Copy it again from \"meanmesh init\".", e);
        }
    }

    @Override
    public boolean test(Credentials credentials) {
        return serials.stream().anyMatch(credentials::areOf);
    }
}
