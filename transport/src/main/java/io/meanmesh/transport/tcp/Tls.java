package io.meanmesh.transport.tcp;

import com.google.protobuf.ByteString;
import io.meanmesh.proto.Signatures;
import io.meanmesh.transport.Credentials;
import io.meanmesh.transport.host.FileErrors;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.naming.InvalidNameException;
import javax.naming.ldap.LdapName;
import javax.naming.ldap.Rdn;

/**
 * One member's side of mutual TLS 1.3. Both ends must hold a certificate from the cluster's authority. Host names are
 * not checked, as boards change their addresses: the name in the certificate is what counts.
 */
public final class Tls {
    private static final Pattern KEY =
            Pattern.compile("-----BEGIN PRIVATE KEY-----([A-Za-z0-9+/=\\s]+)-----END PRIVATE KEY-----");
    private static final int FINGERPRINT_BYTES = 16;

    private final X509Certificate authority;
    private final Credentials credentials;
    private final PrivateKey key;
    private final SslContext server;
    private final SslContext client;

    /** Reads and checks three PEM files. A failure's message names the file, and says what to do. */
    public Tls(Path keyFile, Path certificateFile, Path authorityFile) throws IOException {
        authority = certificate(authorityFile);
        X509Certificate certificate = certificate(certificateFile);
        try {
            certificate.verify(authority.getPublicKey());
            credentials = credentialsOf(certificate);
        } catch (GeneralSecurityException e) {
            throw new IOException(
                    certificateFile + " was not issued by " + authorityFile + ". Copy both from the same cluster.", e);
        }
        key = key(keyFile, certificate, certificateFile);
        server = mutual(SslContextBuilder.forServer(key, certificate).clientAuth(ClientAuth.REQUIRE));
        client = mutual(SslContextBuilder.forClient().keyManager(key, certificate));
    }

    public Credentials credentials() {
        return credentials;
    }

    /** Signs with this member's key. */
    public byte[] sign(byte[] message) {
        return Signatures.sign(key, message);
    }

    X509Certificate authority() {
        return authority;
    }

    SslHandler handler(ByteBufAllocator allocator, boolean isClient) {
        return (isClient ? client : server).newHandler(allocator);
    }

    static Credentials credentialsOf(X509Certificate certificate) throws GeneralSecurityException {
        Map<String, String> subject = new HashMap<>();
        try {
            for (Rdn part : new LdapName(certificate.getSubjectX500Principal().getName()).getRdns()) {
                subject.put(part.getType(), part.getValue().toString());
            }
        } catch (InvalidNameException e) {
            throw new GeneralSecurityException(e);
        }
        byte[] digest = MessageDigest.getInstance("SHA-256").digest(certificate.getEncoded());
        return new Credentials(
                subject.getOrDefault("CN", ""),
                "coordinator".equals(subject.get("OU")),
                ByteString.copyFrom(digest, 0, FINGERPRINT_BYTES),
                certificate.getSerialNumber(),
                ByteString.copyFrom(certificate.getPublicKey().getEncoded()));
    }

    static byte[] read(Path file) throws IOException {
        try {
            return Files.readAllBytes(file);
        } catch (IOException e) {
            throw new IOException("Cannot read " + file + ": " + FileErrors.describe(e), e);
        }
    }

    private SslContext mutual(SslContextBuilder builder) throws IOException {
        return builder.sslProvider(SslProvider.JDK)
                .protocols("TLSv1.3")
                .trustManager(authority)
                .endpointIdentificationAlgorithm(null)
                .sessionCacheSize(1)
                .build();
    }

    private static X509Certificate certificate(Path file) throws IOException {
        try {
            return (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(read(file)));
        } catch (GeneralSecurityException e) {
            throw new IOException(file + " is not a PEM certificate. Copy it again from \"meanmesh init\".", e);
        }
    }

    private static PrivateKey key(Path file, X509Certificate certificate, Path certificateFile) throws IOException {
        Matcher pem = KEY.matcher(new String(read(file), StandardCharsets.ISO_8859_1));
        try {
            PrivateKey key = KeyFactory.getInstance("EC")
                    .generatePrivate(
                            new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pem.find() ? pem.group(1) : "")));
            if (!Signatures.verify(
                    certificate.getPublicKey().getEncoded(), new byte[0], Signatures.sign(key, new byte[0]))) {
                throw new IOException(file + " is not the key of " + certificateFile + ". Copy both from one node.");
            }
            return key;
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new IOException(file + " is not an EC key in PKCS#8 PEM. Copy it again from \"meanmesh init\".", e);
        }
    }
}
