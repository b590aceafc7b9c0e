"""GetEndpoints and FindServers: the only services that need no session."""

from typing import Any
from urllib.parse import urlsplit

from asyncua import ua

from controller.opcua.security import policies
from controller.opcua.security.identity import Identity
from controller.opcua.security.request import Request
from controller.station.settings.opcua import OpcUaSettings, endpoint_url

PRODUCT_URI = "urn:gaugectl"
_BINARY_TCP = "http://opcfoundation.org/UA-Profile/Transport/uatcp-uasc-uabinary"


class Discovery:
    def __init__(self, plant_name: str, settings: OpcUaSettings, identity: Identity) -> None:
        self.url = settings.endpoint
        self._plant_name, self._settings, self._identity = plant_name, settings, identity

    def get_endpoints(self, request: Request) -> Any:
        asked = request.decode(ua.GetEndpointsParameters)
        wanted = not asked.ProfileUris or _BINARY_TCP in asked.ProfileUris
        return ua.GetEndpointsResponse(Endpoints=self.endpoints(asked.EndpointUrl) if wanted else [])

    def find_servers(self, request: Request) -> Any:
        asked = request.decode(ua.FindServersParameters)
        wanted = not asked.ServerUris or self._identity.application_uri in asked.ServerUris
        return ua.FindServersResponse(Servers=[self._server(self._url_for(asked.EndpointUrl))] if wanted else [])

    def endpoints(self, dialled: str | None) -> list[Any]:
        url, modes = self._url_for(dialled), ua.MessageSecurityMode
        return [
            ua.EndpointDescription(
                EndpointUrl=url,
                Server=self._server(url),
                ServerCertificate=self._identity.chain_der,
                SecurityMode=modes.None_ if policy is policies.UNSECURED else modes.SignAndEncrypt,
                SecurityPolicyUri=policy.URI,
                UserIdentityTokens=self._ways_to_log_in(policy),
                TransportProfileUri=_BINARY_TCP,
                SecurityLevel=level,
            )
            for policy, level in policies.SECURITY_LEVELS.items()
            if policy is not policies.UNSECURED or self._settings.allow_insecure
        ]

    def _ways_to_log_in(self, policy: Any) -> list[Any]:
        cipher = policies.FOR_PASSWORDS if policy is policies.UNSECURED else policy
        name = f"username-{cipher.URI.rpartition('#')[2]}"
        by_password = ua.UserTokenPolicy(name, ua.UserTokenType.UserName, SecurityPolicyUri=cipher.URI)
        anonymously = ua.UserTokenPolicy("anonymous", ua.UserTokenType.Anonymous)
        return [anonymously, by_password] if self._settings.anonymous_role else [by_password]

    def _server(self, url: str) -> Any:
        return ua.ApplicationDescription(
            ApplicationUri=self._identity.application_uri,
            ProductUri=PRODUCT_URI,
            ApplicationName=ua.LocalizedText(f"gaugectl {self._plant_name}"),
            ApplicationType=ua.ApplicationType.Server,
            DiscoveryUrls=[url],
        )

    def _url_for(self, dialled: str | None) -> str:
        """The host and port that the client dialled. Behind a router or in a container, no other would reach us."""
        own = urlsplit(self.url)
        try:
            url = urlsplit((dialled or "")[:300])
            return endpoint_url(url.hostname, url.port or own.port or 0, own.path) if url.hostname else self.url
        except ValueError:
            return self.url
