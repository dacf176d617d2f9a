package io.meanmesh.cli.init;

import io.meanmesh.transport.Credentials;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.bouncycastle.asn1.x509.TBSCertList;
import org.bouncycastle.cert.X509CRLHolder;
import org.bouncycastle.cert.X509CertificateHolder;

/**
 * The folder {@code ca}: the authority, and what it has issued and revoked. It keeps a copy of every certificate, so
 * that a node can be revoked after its own folder is lost.
 */
final class CertificateStore {
    private static final String KEY = "ca.key";
    private static final String CERTIFICATE = "ca.crt";
    private static final String REVOCATION_LIST = "revoked.crl";

    private final Path folder;
    private final CertificateAuthority authority;
    private final Set<BigInteger> revoked = new HashSet<>();

    CertificateStore(Path folder) throws IOException {
        this.folder = folder;
        authority = CertificateAuthority.read(folder.resolve(KEY), folder.resolve(CERTIFICATE));
        for (TBSCertList.CRLEntry entry : Pem.read(folder.resolve(REVOCATION_LIST), X509CRLHolder.class)
                .toASN1Structure()
                .getRevokedCertificates()) {
            revoked.add(entry.getUserCertificate().getValue());
        }
    }

    static CertificateStore create(Path folder) throws IOException {
        CertificateAuthority authority = CertificateAuthority.create();
        SafeFiles.createPrivate(folder.resolve(KEY), Pem.of(authority.key()));
        SafeFiles.createIfAbsent(folder.resolve(CERTIFICATE), Pem.of(authority.certificate()));
        SafeFiles.createIfAbsent(folder.resolve(REVOCATION_LIST), Pem.of(authority.revocationList(Set.of())));
        return new CertificateStore(folder);
    }

    /** Writes ROLE.key, ROLE.crt and the authority's certificate into a member's folder. */
    void issue(String name, String role, BigInteger serial, Path memberFolder) throws IOException {
        CertificateAuthority.Identity identity = authority.issue(name, role, serial);
        String certificate = Pem.of(identity.certificate());
        SafeFiles.createPrivate(memberFolder.resolve(role + ".key"), Pem.of(identity.key()));
        if (role.equals("node")) {

            SafeFiles.createIfAbsent(issuedFolder().resolve(name).resolve(serial.toString(16) + ".crt"), certificate);
        }
        SafeFiles.replace(memberFolder.resolve(role + ".crt"), certificate);
        SafeFiles.createIfAbsent(memberFolder.resolve(CERTIFICATE), Pem.of(authority.certificate()));
    }

    /** The names of all nodes that ever had a certificate. */
    List<String> names() throws IOException {
        return SafeFiles.list(issuedFolder()).stream()
                .filter(Files::isDirectory)
                .map(path -> path.getFileName().toString())
                .toList();
    }

    /** One above that of every node's certificate so far, revoked or not. */
    int nextRadioAddress() throws IOException {
        List<BigInteger> used = new ArrayList<>(revoked);
        for (String name : names()) {
            used.addAll(serials(name));
        }
        return 1 + used.stream().mapToInt(Credentials::radioAddress).max().orElse(0);
    }

    int revokedCount() {
        return revoked.size();
    }

    boolean hasValidCertificate(String name) throws IOException {
        return !revoked.containsAll(serials(name));
    }

    void revoke(String name) throws IOException {
        if (revoked.addAll(serials(name))) {
            SafeFiles.replace(folder.resolve(REVOCATION_LIST), Pem.of(authority.revocationList(revoked)));
        }
    }

    /** Brings the coordinator's copy of the revocation list up to date. */
    void copyRevocationList(Path memberFolder) throws IOException {
        Path copy = memberFolder.resolve(REVOCATION_LIST);
        if (!Files.exists(copy) || Files.mismatch(copy, folder.resolve(REVOCATION_LIST)) >= 0) {
            SafeFiles.replace(copy, Files.readString(folder.resolve(REVOCATION_LIST)));
        }
    }

    private List<BigInteger> serials(String name) throws IOException {
        List<BigInteger> serials = new ArrayList<>();
        for (Path file : SafeFiles.list(issuedFolder().resolve(name))) {
            if (file.toString().endsWith(".crt")) {
                serials.add(Pem.read(file, X509CertificateHolder.class).getSerialNumber());
            }
        }
        return serials;
    }

    private Path issuedFolder() {
        return folder.resolve("issued");
    }
}
