package io.meanmesh.cli.init;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.cipher.NodeKeys;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.spec.ECGenParameterSpec;
import java.time.Instant;
import java.util.Date;
import java.util.Set;
import java.util.TreeSet;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.AuthorityKeyIdentifier;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.CRLNumber;
import org.bouncycastle.asn1.x509.CRLReason;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.cert.CertException;
import org.bouncycastle.cert.X509CRLHolder;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v2CRLBuilder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.bc.BcX509ExtensionUtils;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.operator.jcajce.JcaContentVerifierProviderBuilder;

/** A cluster's certificate authority. It signs the members' certificates and the revocation list. */
record CertificateAuthority(PrivateKey key, X509CertificateHolder certificate) {
    // Certificates are valid for all dates that X.509 can express: a board with no clock battery may boot in any year.
    private static final Date NOT_BEFORE = Date.from(Instant.parse("1950-01-01T00:00:00Z"));
    private static final Date NOT_AFTER = Date.from(Instant.parse("9999-12-31T23:59:59Z"));

    private static final SecureRandom RANDOM = new SecureRandom();

    /** A new key, and the certificate for it. */
    record Identity(PrivateKey key, X509CertificateHolder certificate) {}

    static CertificateAuthority create() throws IOException {
        KeyPair keys = newKeys();
        // A random name lets a log tell one cluster's certificates from another's.
        X500Name name = subject("meanmesh-%08x".formatted(RANDOM.nextInt()), "authority");
        return new CertificateAuthority(
                keys.getPrivate(),
                certificateBuilder(name, name, keys.getPublic(), newSerial())
                        .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
                        .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign | KeyUsage.cRLSign))
                        .build(signer(keys.getPrivate())));
    }

    static CertificateAuthority read(Path keyFile, Path certificateFile) throws IOException {
        CertificateAuthority authority = new CertificateAuthority(
                new JcaPEMKeyConverter().getPrivateKey(Pem.read(keyFile, PrivateKeyInfo.class)),
                Pem.read(certificateFile, X509CertificateHolder.class));
        if (!authority.hasSigned(authority.revocationList(Set.of()))) {
            throw new BadInputException(
                    keyFile + " is not the key of " + certificateFile + ". Restore both from a backup.");
        }
        return authority;
    }

    /**
     * Makes a key and a certificate that is valid for both ends of TLS, as every member both connects and listens.
     *
     * @param role {@code node} or {@code coordinator}
     */
    Identity issue(String name, String role, BigInteger serial) throws IOException {
        KeyPair keys = newKeys();
        KeyPurposeId[] purposes = {KeyPurposeId.id_kp_serverAuth, KeyPurposeId.id_kp_clientAuth};
        return new Identity(
                keys.getPrivate(),
                certificateBuilder(certificate.getSubject(), subject(name, role), keys.getPublic(), serial)
                        .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
                        .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
                        .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purposes))
                        .addExtension(Extension.authorityKeyIdentifier, false, keyIdentifier())
                        .build(signer(key)));
    }

    static BigInteger newSerial() {
        return new BigInteger(126, RANDOM).setBit(126);
    }

    /** One whose low bits are this radio address. */
    static BigInteger newSerial(int radioAddress) {
        return newSerial().andNot(BigInteger.valueOf(NodeKeys.MAX_ADDRESS)).or(BigInteger.valueOf(radioAddress));
    }

    /** Signs a list of all revoked serial numbers. The list only grows, so its length serves as its CRL number. */
    X509CRLHolder revocationList(Set<BigInteger> serials) throws IOException {
        X509v2CRLBuilder list = new X509v2CRLBuilder(certificate.getSubject(), NOT_BEFORE).setNextUpdate(NOT_AFTER);
        new TreeSet<>(serials).forEach(serial -> list.addCRLEntry(serial, NOT_BEFORE, CRLReason.unspecified));
        return list.addExtension(Extension.cRLNumber, false, new CRLNumber(BigInteger.valueOf(serials.size())))
                .addExtension(Extension.authorityKeyIdentifier, false, keyIdentifier())
                .build(signer(key));
    }

    private boolean hasSigned(X509CRLHolder list) {
        try {
            return list.isSignatureValid(new JcaContentVerifierProviderBuilder().build(certificate));
        } catch (CertException | OperatorCreationException | GeneralSecurityException e) {
            return false;
        }
    }

    private AuthorityKeyIdentifier keyIdentifier() {
        return new BcX509ExtensionUtils().createAuthorityKeyIdentifier(certificate.getSubjectPublicKeyInfo());
    }

    private static X509v3CertificateBuilder certificateBuilder(
            X500Name issuer, X500Name subject, PublicKey key, BigInteger serial) throws IOException {
        SubjectPublicKeyInfo info = SubjectPublicKeyInfo.getInstance(key.getEncoded());
        return new X509v3CertificateBuilder(issuer, serial, NOT_BEFORE, NOT_AFTER, subject, info)
                .addExtension(
                        Extension.subjectKeyIdentifier,
                        false,
                        new BcX509ExtensionUtils().createSubjectKeyIdentifier(info));
    }

    /** Reads {@code CN=name,OU=role} in RFC 2253's order, which is the reverse of the encoding's. */
    private static X500Name subject(String name, String role) {
        return new X500NameBuilder()
                .addRDN(BCStyle.OU, new DERUTF8String(role))
                .addRDN(BCStyle.CN, new DERUTF8String(name))
                .build();
    }

    private static KeyPair newKeys() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"), RANDOM);
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("This Java cannot make P-256 keys.", e);
        }
    }

    private static ContentSigner signer(PrivateKey key) {
        try {
            return new JcaContentSignerBuilder("SHA256withECDSA").build(key);
        } catch (OperatorCreationException e) {
            throw new BadInputException("Cannot sign with the authority's key: " + e.getMessage(), e);
        }
    }
}
