package io.meanmesh.cli.init;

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
final class Register {
    private static final String KEY = "ca.key";
    private static final String CERTIFICATE = "ca.crt";
    private static final String LIST = "revoked.crl";

    private final Path folder;
    private final Authority authority;
    private final Set<BigInteger> revoked = new HashSet<>();

    Register(Path folder) throws IOException {
        this.folder = folder;
        authority = Authority.read(folder.resolve(KEY), folder.resolve(CERTIFICATE));
        for (TBSCertList.CRLEntry entry : Pem.read(folder.resolve(LIST), X509CRLHolder.class)
                .toASN1Structure()
                .getRevokedCertificates()) {
            revoked.add(entry.getUserCertificate().getValue());
        }
    }

    static Register create(Path folder) throws IOException {
        Authority authority = Authority.create();
        Disk.secret(folder.resolve(KEY), Pem.of(authority.key()));
        Disk.offer(folder.resolve(CERTIFICATE), Pem.of(authority.certificate()));
        Disk.offer(folder.resolve(LIST), Pem.of(authority.revoke(Set.of())));
        return new Register(folder);
    }

    /** Writes ROLE.key, ROLE.crt and the authority's certificate into a member's folder. */
    void issue(String name, String role, Path home) throws IOException {
        Authority.Identity identity = authority.issue(name, role);
        String certificate = Pem.of(identity.certificate());
        Disk.secret(home.resolve(role + ".key"), Pem.of(identity.key()));
        if (role.equals("node")) {
            String serial = identity.certificate().getSerialNumber().toString(16);
            Disk.offer(issued().resolve(name).resolve(serial + ".crt"), certificate);
        }
        Disk.replace(home.resolve(role + ".crt"), certificate);
        Disk.offer(home.resolve(CERTIFICATE), Pem.of(authority.certificate()));
    }

    /** Every node that ever had a certificate. */
    List<String> names() throws IOException {
        return Disk.list(issued()).stream()
                .filter(Files::isDirectory)
                .map(path -> path.getFileName().toString())
                .toList();
    }

    boolean valid(String name) throws IOException {
        return !revoked.containsAll(serials(name));
    }

    void revoke(String name) throws IOException {
        if (revoked.addAll(serials(name))) {
            Disk.replace(folder.resolve(LIST), Pem.of(authority.revoke(revoked)));
        }
    }

    /** Brings the coordinator's copy of the revocation list up to date. */
    void publish(Path home) throws IOException {
        Path copy = home.resolve(LIST);
        if (!Files.exists(copy) || Files.mismatch(copy, folder.resolve(LIST)) >= 0) {
            Disk.replace(copy, Files.readString(folder.resolve(LIST)));
        }
    }

    private List<BigInteger> serials(String name) throws IOException {
        List<BigInteger> serials = new ArrayList<>();
        for (Path file : Disk.list(issued().resolve(name))) {
            if (file.toString().endsWith(".crt")) {
                serials.add(Pem.read(file, X509CertificateHolder.class).getSerialNumber());
            }
        }
        return serials;
    }

    private Path issued() {
        return folder.resolve("issued");
    }
}
