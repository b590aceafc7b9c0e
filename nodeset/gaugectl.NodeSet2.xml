<?xml version="1.0" encoding="utf-8"?>
<!-- The server makes every unit, meter and recipe from these types. tests/opcua/test_types.py holds them to the command table. -->
<UANodeSet xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd" xmlns:uax="http://opcfoundation.org/UA/2008/02/Types.xsd">
  <NamespaceUris>
    <Uri>urn:gaugectl:types</Uri>
  </NamespaceUris>
  <Models>
    <Model ModelUri="urn:gaugectl:types" Version="1.0.0" PublicationDate="2026-12-20T00:00:00Z">
      <RequiredModel ModelUri="http://opcfoundation.org/UA/" Version="1.04" PublicationDate="2019-05-01T00:00:00Z" />
    </Model>
  </Models>
  <Aliases>
    <Alias Alias="Boolean">i=1</Alias>
    <Alias Alias="Byte">i=3</Alias>
    <Alias Alias="Int32">i=6</Alias>
    <Alias Alias="UInt32">i=7</Alias>
    <Alias Alias="UInt64">i=9</Alias>
    <Alias Alias="Double">i=11</Alias>
    <Alias Alias="String">i=12</Alias>
    <Alias Alias="UtcTime">i=294</Alias>
    <Alias Alias="Argument">i=296</Alias>
    <Alias Alias="Range">i=884</Alias>
    <Alias Alias="EUInformation">i=887</Alias>
    <Alias Alias="Organizes">i=35</Alias>
    <Alias Alias="HasModellingRule">i=37</Alias>
    <Alias Alias="HasTypeDefinition">i=40</Alias>
    <Alias Alias="HasSubtype">i=45</Alias>
    <Alias Alias="HasProperty">i=46</Alias>
    <Alias Alias="HasComponent">i=47</Alias>
  </Aliases>

  <!-- UnitSetType -->
  <UAObjectType NodeId="ns=1;s=UnitSetType" BrowseName="1:UnitSetType">
    <DisplayName>UnitSetType</DisplayName>
    <Description>The plant's units, by name</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=61</Reference>
    </References>
  </UAObjectType>
  <UAObject NodeId="ns=1;s=UnitSetType.&lt;Unit&gt;" BrowseName="1:&lt;Unit&gt;" ParentNodeId="ns=1;s=UnitSetType">
    <DisplayName>&lt;Unit&gt;</DisplayName>
    <Description>A unit</Description>
    <References>
      <Reference ReferenceType="Organizes" IsForward="false">ns=1;s=UnitSetType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasModellingRule">i=11508</Reference>
    </References>
  </UAObject>

  <!-- UnitType -->
  <UAObjectType NodeId="ns=1;s=UnitType" BrowseName="1:UnitType">
    <DisplayName>UnitType</DisplayName>
    <Description>An MG80 interface unit with its counter and I/O modules</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=UnitType.Connected" BrowseName="1:Connected" ParentNodeId="ns=1;s=UnitType" DataType="Boolean">
    <DisplayName>Connected</DisplayName>
    <Description>Whether the unit answers</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=UnitType.Problem" BrowseName="1:Problem" ParentNodeId="ns=1;s=UnitType" DataType="String">
    <DisplayName>Problem</DisplayName>
    <Description>Why the unit is not connected; empty if it is</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=UnitType.AxisCount" BrowseName="1:AxisCount" ParentNodeId="ns=1;s=UnitType" DataType="Int32">
    <DisplayName>AxisCount</DisplayName>
    <Description>How many counter modules are fitted</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=UnitType.Values" BrowseName="1:Values" ParentNodeId="ns=1;s=UnitType" DataType="Double" ValueRank="1" ArrayDimensions="16">
    <DisplayName>Values</DisplayName>
    <Description>Frames A to P from one image. A frame that is not Good is NaN</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=UnitType.Values.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=UnitType.Values" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=UnitType.Values</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5066068</uax:UnitId>
            <uax:DisplayName><uax:Text>mm</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>millimetre</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=UnitType.Values.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=UnitType.Values" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=UnitType.Values</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>-9999.9999</uax:Low><uax:High>9999.9999</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAObject NodeId="ns=1;s=UnitType.Identity" BrowseName="1:Identity" ParentNodeId="ns=1;s=UnitType">
    <DisplayName>Identity</DisplayName>
    <Description>What the unit says of itself</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=IdentityType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=UnitType.Diagnostics" BrowseName="1:Diagnostics" ParentNodeId="ns=1;s=UnitType">
    <DisplayName>Diagnostics</DisplayName>
    <Description>Counts since the controller started</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=UnitType.Axes" BrowseName="1:Axes" ParentNodeId="ns=1;s=UnitType">
    <DisplayName>Axes</DisplayName>
    <Description>Axes 1 to 16</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=AxisSetType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=UnitType.Frames" BrowseName="1:Frames" ParentNodeId="ns=1;s=UnitType">
    <DisplayName>Frames</DisplayName>
    <Description>Frames A to P</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=FrameSetType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=UnitType.IO" BrowseName="1:IO" ParentNodeId="ns=1;s=UnitType">
    <DisplayName>IO</DisplayName>
    <Description>I/O modules 1 and 2</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=IOModuleSetType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAMethod NodeId="ns=1;s=UnitType.SetLengthUnit" BrowseName="1:SetLengthUnit" ParentNodeId="ns=1;s=UnitType">
    <DisplayName>SetLengthUnit</DisplayName>
    <Description>Sets the length unit</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=UnitType.SetLengthUnit.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=UnitType.SetLengthUnit" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=UnitType.SetLengthUnit</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Unit</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>0 for mm</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=UnitType.GetLengthUnit" BrowseName="1:GetLengthUnit" ParentNodeId="ns=1;s=UnitType">
    <DisplayName>GetLengthUnit</DisplayName>
    <Description>Returns the length unit</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=UnitType.GetLengthUnit.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=UnitType.GetLengthUnit" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=UnitType.GetLengthUnit</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Unit</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>0 for mm, 1 for the unit's other scale</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=UnitType.SaveParameters" BrowseName="1:SaveParameters" ParentNodeId="ns=1;s=UnitType">
    <DisplayName>SaveParameters</DisplayName>
    <Description>Keeps the settings over a loss of power</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAMethod NodeId="ns=1;s=UnitType.InitializeParameters" BrowseName="1:InitializeParameters" ParentNodeId="ns=1;s=UnitType">
    <DisplayName>InitializeParameters</DisplayName>
    <Description>Returns every setting to its default</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=UnitType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>

  <!-- IdentityType -->
  <UAObjectType NodeId="ns=1;s=IdentityType" BrowseName="1:IdentityType">
    <DisplayName>IdentityType</DisplayName>
    <Description>What a unit says of itself</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=IdentityType.Manufacturer" BrowseName="1:Manufacturer" ParentNodeId="ns=1;s=IdentityType" DataType="String">
    <DisplayName>Manufacturer</DisplayName>
    <Description>The maker</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=IdentityType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=IdentityType.Model" BrowseName="1:Model" ParentNodeId="ns=1;s=IdentityType" DataType="String">
    <DisplayName>Model</DisplayName>
    <Description>The model</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=IdentityType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=IdentityType.SerialNumber" BrowseName="1:SerialNumber" ParentNodeId="ns=1;s=IdentityType" DataType="String">
    <DisplayName>SerialNumber</DisplayName>
    <Description>The serial number</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=IdentityType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=IdentityType.Revision" BrowseName="1:Revision" ParentNodeId="ns=1;s=IdentityType" DataType="String">
    <DisplayName>Revision</DisplayName>
    <Description>The firmware's revision</Description>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=IdentityType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>

  <!-- DiagnosticsType -->
  <UAObjectType NodeId="ns=1;s=DiagnosticsType" BrowseName="1:DiagnosticsType">
    <DisplayName>DiagnosticsType</DisplayName>
    <Description>A unit's counts since the controller started</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=DiagnosticsType.Connections" BrowseName="1:Connections" ParentNodeId="ns=1;s=DiagnosticsType" DataType="UInt64">
    <DisplayName>Connections</DisplayName>
    <Description>Connections made</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=DiagnosticsType.ConnectionsLost" BrowseName="1:ConnectionsLost" ParentNodeId="ns=1;s=DiagnosticsType" DataType="UInt64">
    <DisplayName>ConnectionsLost</DisplayName>
    <Description>Connections lost</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=DiagnosticsType.Commands" BrowseName="1:Commands" ParentNodeId="ns=1;s=DiagnosticsType" DataType="UInt64">
    <DisplayName>Commands</DisplayName>
    <Description>Commands sent</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=DiagnosticsType.CommandsRefused" BrowseName="1:CommandsRefused" ParentNodeId="ns=1;s=DiagnosticsType" DataType="UInt64">
    <DisplayName>CommandsRefused</DisplayName>
    <Description>Commands answered with an ERR code</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=DiagnosticsType.RepliesLost" BrowseName="1:RepliesLost" ParentNodeId="ns=1;s=DiagnosticsType" DataType="UInt64">
    <DisplayName>RepliesLost</DisplayName>
    <Description>Commands whose reply was lost</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=DiagnosticsType.Images" BrowseName="1:Images" ParentNodeId="ns=1;s=DiagnosticsType" DataType="UInt64">
    <DisplayName>Images</DisplayName>
    <Description>Images received</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=DiagnosticsType.ImagesMissed" BrowseName="1:ImagesMissed" ParentNodeId="ns=1;s=DiagnosticsType" DataType="UInt64">
    <DisplayName>ImagesMissed</DisplayName>
    <Description>Images that never arrived</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=DiagnosticsType.PacketsOld" BrowseName="1:PacketsOld" ParentNodeId="ns=1;s=DiagnosticsType" DataType="UInt64">
    <DisplayName>PacketsOld</DisplayName>
    <Description>Packets dropped as out of order</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=DiagnosticsType.PacketsDuplicate" BrowseName="1:PacketsDuplicate" ParentNodeId="ns=1;s=DiagnosticsType" DataType="UInt64">
    <DisplayName>PacketsDuplicate</DisplayName>
    <Description>Packets dropped as repeats</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=DiagnosticsType.PacketsShort" BrowseName="1:PacketsShort" ParentNodeId="ns=1;s=DiagnosticsType" DataType="UInt64">
    <DisplayName>PacketsShort</DisplayName>
    <Description>Packets dropped as too short</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=DiagnosticsType.PacketsForeign" BrowseName="1:PacketsForeign" ParentNodeId="ns=1;s=DiagnosticsType" DataType="UInt64">
    <DisplayName>PacketsForeign</DisplayName>
    <Description>Packets dropped as another device's</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=DiagnosticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>

  <!-- AxisSetType -->
  <UAObjectType NodeId="ns=1;s=AxisSetType" BrowseName="1:AxisSetType">
    <DisplayName>AxisSetType</DisplayName>
    <Description>A unit's axes, by number</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=61</Reference>
    </References>
  </UAObjectType>
  <UAObject NodeId="ns=1;s=AxisSetType.&lt;Axis&gt;" BrowseName="1:&lt;Axis&gt;" ParentNodeId="ns=1;s=AxisSetType">
    <DisplayName>&lt;Axis&gt;</DisplayName>
    <Description>An axis</Description>
    <References>
      <Reference ReferenceType="Organizes" IsForward="false">ns=1;s=AxisSetType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasModellingRule">i=11510</Reference>
    </References>
  </UAObject>

  <!-- AxisType -->
  <UAObjectType NodeId="ns=1;s=AxisType" BrowseName="1:AxisType">
    <DisplayName>AxisType</DisplayName>
    <Description>One counter module with its gauge</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=AxisType.Error" BrowseName="1:Error" ParentNodeId="ns=1;s=AxisType" DataType="Boolean">
    <DisplayName>Error</DisplayName>
    <Description>The axis reports an error</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AxisType.ModuleError" BrowseName="1:ModuleError" ParentNodeId="ns=1;s=AxisType" DataType="Boolean">
    <DisplayName>ModuleError</DisplayName>
    <Description>The counter module reports an error</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AxisType.CommunicationError" BrowseName="1:CommunicationError" ParentNodeId="ns=1;s=AxisType" DataType="Boolean">
    <DisplayName>CommunicationError</DisplayName>
    <Description>The link between modules has failed</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AxisType.ReferencePassed" BrowseName="1:ReferencePassed" ParentNodeId="ns=1;s=AxisType" DataType="Boolean">
    <DisplayName>ReferencePassed</DisplayName>
    <Description>The gauge has passed its reference mark</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AxisType.Paused" BrowseName="1:Paused" ParentNodeId="ns=1;s=AxisType" DataType="Boolean">
    <DisplayName>Paused</DisplayName>
    <Description>The axis is paused</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AxisType.PhaseA" BrowseName="1:PhaseA" ParentNodeId="ns=1;s=AxisType" DataType="Boolean">
    <DisplayName>PhaseA</DisplayName>
    <Description>The gauge's phase A signal</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AxisType.PhaseB" BrowseName="1:PhaseB" ParentNodeId="ns=1;s=AxisType" DataType="Boolean">
    <DisplayName>PhaseB</DisplayName>
    <Description>The gauge's phase B signal</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=AxisType.Reference" BrowseName="1:Reference" ParentNodeId="ns=1;s=AxisType" DataType="Boolean">
    <DisplayName>Reference</DisplayName>
    <Description>The gauge's reference signal</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=AxisType.SetResolution" BrowseName="1:SetResolution" ParentNodeId="ns=1;s=AxisType">
    <DisplayName>SetResolution</DisplayName>
    <Description>Sets the gauge's resolution and direction</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=AxisType.SetResolution.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=AxisType.SetResolution" DataType="Argument" ValueRank="1" ArrayDimensions="2">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=AxisType.SetResolution</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Micrometres</uax:Name>
              <uax:DataType><uax:Identifier>i=11</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The gauge's resolution in µm: 0.1, 0.5, 1, 2, 5 or 10</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Reversed</uax:Name>
              <uax:DataType><uax:Identifier>i=1</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>True if the axis counts down as the gauge is pushed in</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=AxisType.GetResolution" BrowseName="1:GetResolution" ParentNodeId="ns=1;s=AxisType">
    <DisplayName>GetResolution</DisplayName>
    <Description>Returns the gauge's resolution and direction</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=AxisType.GetResolution.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=AxisType.GetResolution" DataType="Argument" ValueRank="1" ArrayDimensions="2">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=AxisType.GetResolution</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Micrometres</uax:Name>
              <uax:DataType><uax:Identifier>i=11</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The gauge's resolution in µm: 0.1, 0.5, 1, 2, 5 or 10</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Reversed</uax:Name>
              <uax:DataType><uax:Identifier>i=1</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>True if the axis counts down as the gauge is pushed in</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=AxisType.SetReferenceUse" BrowseName="1:SetReferenceUse" ParentNodeId="ns=1;s=AxisType">
    <DisplayName>SetReferenceUse</DisplayName>
    <Description>Sets whether the axis uses its reference mark</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=AxisType.SetReferenceUse.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=AxisType.SetReferenceUse" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=AxisType.SetReferenceUse</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>On</uax:Name>
              <uax:DataType><uax:Identifier>i=1</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>True if the reference mark is used</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=AxisType.GetReferenceUse" BrowseName="1:GetReferenceUse" ParentNodeId="ns=1;s=AxisType">
    <DisplayName>GetReferenceUse</DisplayName>
    <Description>Returns whether the axis uses its reference mark</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=AxisType.GetReferenceUse.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=AxisType.GetReferenceUse" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=AxisType.GetReferenceUse</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>On</uax:Name>
              <uax:DataType><uax:Identifier>i=1</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>True if the reference mark is used</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=AxisType.ClearReference" BrowseName="1:ClearReference" ParentNodeId="ns=1;s=AxisType">
    <DisplayName>ClearReference</DisplayName>
    <Description>Forgets the reference position</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAMethod NodeId="ns=1;s=AxisType.SetMasterPreset" BrowseName="1:SetMasterPreset" ParentNodeId="ns=1;s=AxisType">
    <DisplayName>SetMasterPreset</DisplayName>
    <Description>Sets the value that CallMasterPreset shows</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=AxisType.SetMasterPreset.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=AxisType.SetMasterPreset" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=AxisType.SetMasterPreset</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Value</uax:Name>
              <uax:DataType><uax:Identifier>i=11</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The master part's size, in mm</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=AxisType.GetMasterPreset" BrowseName="1:GetMasterPreset" ParentNodeId="ns=1;s=AxisType">
    <DisplayName>GetMasterPreset</DisplayName>
    <Description>Returns the value that CallMasterPreset shows</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=AxisType.GetMasterPreset.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=AxisType.GetMasterPreset" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=AxisType.GetMasterPreset</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Value</uax:Name>
              <uax:DataType><uax:Identifier>i=11</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The master part's size, in mm</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=AxisType.CallMasterPreset" BrowseName="1:CallMasterPreset" ParentNodeId="ns=1;s=AxisType">
    <DisplayName>CallMasterPreset</DisplayName>
    <Description>Makes the axis show its master preset</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=AxisType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=AxisType.CallMasterPreset.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=AxisType.CallMasterPreset" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=AxisType.CallMasterPreset</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Offset</uax:Name>
              <uax:DataType><uax:Identifier>i=11</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The offset from the reference mark, in mm</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>

  <!-- FrameSetType -->
  <UAObjectType NodeId="ns=1;s=FrameSetType" BrowseName="1:FrameSetType">
    <DisplayName>FrameSetType</DisplayName>
    <Description>A unit's frames, by letter</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=61</Reference>
    </References>
  </UAObjectType>
  <UAObject NodeId="ns=1;s=FrameSetType.&lt;Frame&gt;" BrowseName="1:&lt;Frame&gt;" ParentNodeId="ns=1;s=FrameSetType">
    <DisplayName>&lt;Frame&gt;</DisplayName>
    <Description>A frame</Description>
    <References>
      <Reference ReferenceType="Organizes" IsForward="false">ns=1;s=FrameSetType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=11510</Reference>
    </References>
  </UAObject>

  <!-- FrameType -->
  <UAObjectType NodeId="ns=1;s=FrameType" BrowseName="1:FrameType">
    <DisplayName>FrameType</DisplayName>
    <Description>One axis, or the sum or difference of two</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=FrameType.Value" BrowseName="1:Value" ParentNodeId="ns=1;s=FrameType" DataType="Double">
    <DisplayName>Value</DisplayName>
    <Description>What the frame shows in its output mode</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=2368</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=FrameType.Value.EngineeringUnits" BrowseName="EngineeringUnits" ParentNodeId="ns=1;s=FrameType.Value" DataType="EUInformation">
    <DisplayName>EngineeringUnits</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=FrameType.Value</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=888</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:EUInformation>
            <uax:NamespaceUri>http://www.opcfoundation.org/UA/units/un/cefact</uax:NamespaceUri>
            <uax:UnitId>5066068</uax:UnitId>
            <uax:DisplayName><uax:Text>mm</uax:Text></uax:DisplayName>
            <uax:Description><uax:Text>millimetre</uax:Text></uax:Description>
          </uax:EUInformation>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=FrameType.Value.EURange" BrowseName="EURange" ParentNodeId="ns=1;s=FrameType.Value" DataType="Range">
    <DisplayName>EURange</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=FrameType.Value</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ExtensionObject>
        <uax:TypeId><uax:Identifier>i=885</uax:Identifier></uax:TypeId>
        <uax:Body>
          <uax:Range><uax:Low>-9999.9999</uax:Low><uax:High>9999.9999</uax:High></uax:Range>
        </uax:Body>
      </uax:ExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=FrameType.Counts" BrowseName="1:Counts" ParentNodeId="ns=1;s=FrameType" DataType="Int32">
    <DisplayName>Counts</DisplayName>
    <Description>The value in counts of 0.1 µm</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=FrameType.OutputMode" BrowseName="1:OutputMode" ParentNodeId="ns=1;s=FrameType" DataType="Int32">
    <DisplayName>OutputMode</DisplayName>
    <Description>0 current, 1 maximum, 2 minimum, 3 peak-to-peak</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAObject NodeId="ns=1;s=FrameType.Comparator" BrowseName="1:Comparator" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>Comparator</DisplayName>
    <Description>The frame's comparator</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=ComparatorType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAMethod NodeId="ns=1;s=FrameType.SetFormula" BrowseName="1:SetFormula" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>SetFormula</DisplayName>
    <Description>Sets the axes that the frame adds or subtracts</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=FrameType.SetFormula.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=FrameType.SetFormula" DataType="Argument" ValueRank="1" ArrayDimensions="2">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=FrameType.SetFormula</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>First</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>An axis; negative to subtract it</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Second</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>A second axis; negative to subtract it, 0 for none</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=FrameType.GetFormula" BrowseName="1:GetFormula" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>GetFormula</DisplayName>
    <Description>Returns the axes that the frame adds or subtracts</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=FrameType.GetFormula.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=FrameType.GetFormula" DataType="Argument" ValueRank="1" ArrayDimensions="2">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=FrameType.GetFormula</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>First</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>An axis; negative to subtract it</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Second</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>A second axis; negative to subtract it, 0 for none</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=FrameType.SetOutputMode" BrowseName="1:SetOutputMode" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>SetOutputMode</DisplayName>
    <Description>Sets which value the frame shows</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=FrameType.SetOutputMode.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=FrameType.SetOutputMode" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=FrameType.SetOutputMode</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Mode</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>0 current, 1 maximum, 2 minimum, 3 peak-to-peak</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=FrameType.GetOutputMode" BrowseName="1:GetOutputMode" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>GetOutputMode</DisplayName>
    <Description>Returns which value the frame shows</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=FrameType.GetOutputMode.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=FrameType.GetOutputMode" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=FrameType.GetOutputMode</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Mode</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>0 current, 1 maximum, 2 minimum, 3 peak-to-peak</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=FrameType.Reset" BrowseName="1:Reset" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>Reset</DisplayName>
    <Description>Makes the value 0</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAMethod NodeId="ns=1;s=FrameType.SetPreset" BrowseName="1:SetPreset" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>SetPreset</DisplayName>
    <Description>Sets the value that CallPreset shows</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=FrameType.SetPreset.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=FrameType.SetPreset" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=FrameType.SetPreset</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Value</uax:Name>
              <uax:DataType><uax:Identifier>i=11</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The preset, in mm</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=FrameType.GetPreset" BrowseName="1:GetPreset" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>GetPreset</DisplayName>
    <Description>Returns the value that CallPreset shows</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=FrameType.GetPreset.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=FrameType.GetPreset" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=FrameType.GetPreset</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Value</uax:Name>
              <uax:DataType><uax:Identifier>i=11</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The preset, in mm</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=FrameType.CallPreset" BrowseName="1:CallPreset" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>CallPreset</DisplayName>
    <Description>Makes the frame show its preset</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAMethod NodeId="ns=1;s=FrameType.Start" BrowseName="1:Start" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>Start</DisplayName>
    <Description>Restarts the peak hold from the current value</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAMethod NodeId="ns=1;s=FrameType.SetPause" BrowseName="1:SetPause" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>SetPause</DisplayName>
    <Description>Sets whether the value, peaks and zone are frozen</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=FrameType.SetPause.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=FrameType.SetPause" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=FrameType.SetPause</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>On</uax:Name>
              <uax:DataType><uax:Identifier>i=1</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>True if the frame is paused</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=FrameType.GetPause" BrowseName="1:GetPause" ParentNodeId="ns=1;s=FrameType">
    <DisplayName>GetPause</DisplayName>
    <Description>Returns whether the value, peaks and zone are frozen</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=FrameType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=FrameType.GetPause.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=FrameType.GetPause" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=FrameType.GetPause</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>On</uax:Name>
              <uax:DataType><uax:Identifier>i=1</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>True if the frame is paused</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>

  <!-- ComparatorType -->
  <UAObjectType NodeId="ns=1;s=ComparatorType" BrowseName="1:ComparatorType">
    <DisplayName>ComparatorType</DisplayName>
    <Description>Sorts a frame's value into zones</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=ComparatorType.Zone" BrowseName="1:Zone" ParentNodeId="ns=1;s=ComparatorType" DataType="Int32">
    <DisplayName>Zone</DisplayName>
    <Description>The zone that the unit reports, 0 to 4</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ComparatorType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=ComparatorType.SelectedSet" BrowseName="1:SelectedSet" ParentNodeId="ns=1;s=ComparatorType" DataType="Int32">
    <DisplayName>SelectedSet</DisplayName>
    <Description>The set of thresholds in use, 1 to 8</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ComparatorType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=ComparatorType.SelectSet" BrowseName="1:SelectSet" ParentNodeId="ns=1;s=ComparatorType">
    <DisplayName>SelectSet</DisplayName>
    <Description>Sets which set of thresholds is in use</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ComparatorType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=ComparatorType.SelectSet.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=ComparatorType.SelectSet" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=ComparatorType.SelectSet</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Set</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The set of thresholds, 1 to 8</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=ComparatorType.GetSelectedSet" BrowseName="1:GetSelectedSet" ParentNodeId="ns=1;s=ComparatorType">
    <DisplayName>GetSelectedSet</DisplayName>
    <Description>Returns which set of thresholds is in use</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ComparatorType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=ComparatorType.GetSelectedSet.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=ComparatorType.GetSelectedSet" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=ComparatorType.GetSelectedSet</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Set</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The set of thresholds, 1 to 8</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=ComparatorType.SetLevels" BrowseName="1:SetLevels" ParentNodeId="ns=1;s=ComparatorType">
    <DisplayName>SetLevels</DisplayName>
    <Description>Sets how many thresholds are in use</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ComparatorType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=ComparatorType.SetLevels.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=ComparatorType.SetLevels" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=ComparatorType.SetLevels</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Levels</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>How many thresholds are in use: 0, 2 or 4</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=ComparatorType.GetLevels" BrowseName="1:GetLevels" ParentNodeId="ns=1;s=ComparatorType">
    <DisplayName>GetLevels</DisplayName>
    <Description>Returns how many thresholds are in use</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ComparatorType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=ComparatorType.GetLevels.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=ComparatorType.GetLevels" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=ComparatorType.GetLevels</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Levels</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>How many thresholds are in use: 0, 2 or 4</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=ComparatorType.SetThreshold" BrowseName="1:SetThreshold" ParentNodeId="ns=1;s=ComparatorType">
    <DisplayName>SetThreshold</DisplayName>
    <Description>Sets one threshold</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ComparatorType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=ComparatorType.SetThreshold.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=ComparatorType.SetThreshold" DataType="Argument" ValueRank="1" ArrayDimensions="3">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=ComparatorType.SetThreshold</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Set</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The set of thresholds, 1 to 8</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Level</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The threshold within the set, 1 to 4</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Value</uax:Name>
              <uax:DataType><uax:Identifier>i=11</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The threshold, in mm</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=ComparatorType.GetThreshold" BrowseName="1:GetThreshold" ParentNodeId="ns=1;s=ComparatorType">
    <DisplayName>GetThreshold</DisplayName>
    <Description>Returns one threshold</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ComparatorType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=ComparatorType.GetThreshold.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=ComparatorType.GetThreshold" DataType="Argument" ValueRank="1" ArrayDimensions="2">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=ComparatorType.GetThreshold</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Set</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The set of thresholds, 1 to 8</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Level</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The threshold within the set, 1 to 4</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=ComparatorType.GetThreshold.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=ComparatorType.GetThreshold" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=ComparatorType.GetThreshold</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Value</uax:Name>
              <uax:DataType><uax:Identifier>i=11</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The threshold, in mm</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>

  <!-- IOModuleSetType -->
  <UAObjectType NodeId="ns=1;s=IOModuleSetType" BrowseName="1:IOModuleSetType">
    <DisplayName>IOModuleSetType</DisplayName>
    <Description>A unit's I/O modules, by number</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=61</Reference>
    </References>
  </UAObjectType>
  <UAObject NodeId="ns=1;s=IOModuleSetType.&lt;Module&gt;" BrowseName="1:&lt;Module&gt;" ParentNodeId="ns=1;s=IOModuleSetType">
    <DisplayName>&lt;Module&gt;</DisplayName>
    <Description>An I/O module</Description>
    <References>
      <Reference ReferenceType="Organizes" IsForward="false">ns=1;s=IOModuleSetType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=IOModuleType</Reference>
      <Reference ReferenceType="HasModellingRule">i=11510</Reference>
    </References>
  </UAObject>

  <!-- IOModuleType -->
  <UAObjectType NodeId="ns=1;s=IOModuleType" BrowseName="1:IOModuleType">
    <DisplayName>IOModuleType</DisplayName>
    <Description>Eight input and eight output terminals</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=IOModuleType.Inputs" BrowseName="1:Inputs" ParentNodeId="ns=1;s=IOModuleType" DataType="Byte">
    <DisplayName>Inputs</DisplayName>
    <Description>The inputs as the unit reports them; bit 0 is terminal 0</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=IOModuleType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=IOModuleType.Outputs" BrowseName="1:Outputs" ParentNodeId="ns=1;s=IOModuleType" DataType="Byte">
    <DisplayName>Outputs</DisplayName>
    <Description>The outputs as the unit reports them; bit 0 is terminal 0</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=IOModuleType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=IOModuleType.SetFunction" BrowseName="1:SetFunction" ParentNodeId="ns=1;s=IOModuleType">
    <DisplayName>SetFunction</DisplayName>
    <Description>Sets a terminal's function</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=IOModuleType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=IOModuleType.SetFunction.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=IOModuleType.SetFunction" DataType="Argument" ValueRank="1" ArrayDimensions="3">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=IOModuleType.SetFunction</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Output</uax:Name>
              <uax:DataType><uax:Identifier>i=1</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>True for an output terminal, false for an input</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Terminal</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The terminal, 0 to 7</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Function</uax:Name>
              <uax:DataType><uax:Identifier>i=12</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>For an input: Addr0, Addr1, Addr2, Addr3, Dreq, Comp0, Comp1, Comp2, Reset, Preset, ResetOrg, Mode0, Mode1, Start, Pause, None. For an output: Drdy, Comp_out0, Comp_out1, Comp_out2, Comp_out3, Comp_out4, Alarm, Org_pass, None</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=IOModuleType.GetFunction" BrowseName="1:GetFunction" ParentNodeId="ns=1;s=IOModuleType">
    <DisplayName>GetFunction</DisplayName>
    <Description>Returns a terminal's function</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=IOModuleType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=IOModuleType.GetFunction.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=IOModuleType.GetFunction" DataType="Argument" ValueRank="1" ArrayDimensions="2">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=IOModuleType.GetFunction</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Output</uax:Name>
              <uax:DataType><uax:Identifier>i=1</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>True for an output terminal, false for an input</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Terminal</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The terminal, 0 to 7</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=IOModuleType.GetFunction.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=IOModuleType.GetFunction" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=IOModuleType.GetFunction</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Function</uax:Name>
              <uax:DataType><uax:Identifier>i=12</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>For an input: Addr0, Addr1, Addr2, Addr3, Dreq, Comp0, Comp1, Comp2, Reset, Preset, ResetOrg, Mode0, Mode1, Start, Pause, None. For an output: Drdy, Comp_out0, Comp_out1, Comp_out2, Comp_out3, Comp_out4, Alarm, Org_pass, None</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>

  <!-- MeterSetType -->
  <UAObjectType NodeId="ns=1;s=MeterSetType" BrowseName="1:MeterSetType">
    <DisplayName>MeterSetType</DisplayName>
    <Description>The plant's meters, by name</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=61</Reference>
    </References>
  </UAObjectType>
  <UAObject NodeId="ns=1;s=MeterSetType.&lt;Meter&gt;" BrowseName="1:&lt;Meter&gt;" ParentNodeId="ns=1;s=MeterSetType">
    <DisplayName>&lt;Meter&gt;</DisplayName>
    <Description>A meter</Description>
    <References>
      <Reference ReferenceType="Organizes" IsForward="false">ns=1;s=MeterSetType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=MeterType</Reference>
      <Reference ReferenceType="HasModellingRule">i=11508</Reference>
    </References>
  </UAObject>

  <!-- MeterType -->
  <UAObjectType NodeId="ns=1;s=MeterType" BrowseName="1:MeterType">
    <DisplayName>MeterType</DisplayName>
    <Description>A meter. Its profile gives it points and actions</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=MeterType.Connected" BrowseName="1:Connected" ParentNodeId="ns=1;s=MeterType" DataType="Boolean">
    <DisplayName>Connected</DisplayName>
    <Description>Whether the meter answers</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeterType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeterType.Problem" BrowseName="1:Problem" ParentNodeId="ns=1;s=MeterType" DataType="String">
    <DisplayName>Problem</DisplayName>
    <Description>Why the meter is not connected; empty if it is</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeterType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeterType.&lt;Point&gt;" BrowseName="1:&lt;Point&gt;" ParentNodeId="ns=1;s=MeterType">
    <DisplayName>&lt;Point&gt;</DisplayName>
    <Description>A reading or a setting</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeterType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=11508</Reference>
    </References>
  </UAVariable>

  <!-- RecipeSetType -->
  <UAObjectType NodeId="ns=1;s=RecipeSetType" BrowseName="1:RecipeSetType">
    <DisplayName>RecipeSetType</DisplayName>
    <Description>The plant's recipes, by name</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=61</Reference>
    </References>
  </UAObjectType>
  <UAObject NodeId="ns=1;s=RecipeSetType.&lt;Recipe&gt;" BrowseName="1:&lt;Recipe&gt;" ParentNodeId="ns=1;s=RecipeSetType">
    <DisplayName>&lt;Recipe&gt;</DisplayName>
    <Description>A recipe</Description>
    <References>
      <Reference ReferenceType="Organizes" IsForward="false">ns=1;s=RecipeSetType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasModellingRule">i=11508</Reference>
    </References>
  </UAObject>

  <!-- RecipeType -->
  <UAObjectType NodeId="ns=1;s=RecipeType" BrowseName="1:RecipeType">
    <DisplayName>RecipeType</DisplayName>
    <Description>A recipe and its latest result</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=RecipeType.Busy" BrowseName="1:Busy" ParentNodeId="ns=1;s=RecipeType" DataType="Boolean">
    <DisplayName>Busy</DisplayName>
    <Description>A run is in progress</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=RecipeType.Ready" BrowseName="1:Ready" ParentNodeId="ns=1;s=RecipeType" DataType="Boolean">
    <DisplayName>Ready</DisplayName>
    <Description>Nothing stands in the way of a run; see NotReadyReason</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=RecipeType.NotReadyReason" BrowseName="1:NotReadyReason" ParentNodeId="ns=1;s=RecipeType" DataType="String">
    <DisplayName>NotReadyReason</DisplayName>
    <Description>Why the recipe is not ready; empty if it is</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=RecipeType.ResultCount" BrowseName="1:ResultCount" ParentNodeId="ns=1;s=RecipeType" DataType="UInt32">
    <DisplayName>ResultCount</DisplayName>
    <Description>Rises by one after all of Last has changed</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=RecipeType.MeasurementNames" BrowseName="1:MeasurementNames" ParentNodeId="ns=1;s=RecipeType" DataType="String" ValueRank="1" ArrayDimensions="0">
    <DisplayName>MeasurementNames</DisplayName>
    <Description>The measurements, in the order of Values</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAObject NodeId="ns=1;s=RecipeType.Last" BrowseName="1:Last" ParentNodeId="ns=1;s=RecipeType">
    <DisplayName>Last</DisplayName>
    <Description>The latest result</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=LastResultType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=RecipeType.Handshake" BrowseName="1:Handshake" ParentNodeId="ns=1;s=RecipeType">
    <DisplayName>Handshake</DisplayName>
    <Description>Runs the recipe by variables alone</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=HandshakeType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=RecipeType.Statistics" BrowseName="1:Statistics" ParentNodeId="ns=1;s=RecipeType">
    <DisplayName>Statistics</DisplayName>
    <Description>Yield and process capability</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=StatisticsType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=RecipeType.Schedule" BrowseName="1:Schedule" ParentNodeId="ns=1;s=RecipeType">
    <DisplayName>Schedule</DisplayName>
    <Description>There if the recipe has a schedule</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=ScheduleType</Reference>
      <Reference ReferenceType="HasModellingRule">i=80</Reference>
    </References>
  </UAObject>
  <UAObject NodeId="ns=1;s=RecipeType.Mastering" BrowseName="1:Mastering" ParentNodeId="ns=1;s=RecipeType">
    <DisplayName>Mastering</DisplayName>
    <Description>There if the recipe requires mastering</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=MasteringType</Reference>
      <Reference ReferenceType="HasModellingRule">i=80</Reference>
    </References>
  </UAObject>
  <UAMethod NodeId="ns=1;s=RecipeType.Run" BrowseName="1:Run" ParentNodeId="ns=1;s=RecipeType">
    <DisplayName>Run</DisplayName>
    <Description>Runs the recipe and answers when the run ends</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=RecipeType.Run.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=RecipeType.Run" DataType="Argument" ValueRank="1" ArrayDimensions="2">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=RecipeType.Run</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>PartId</uax:Name>
              <uax:DataType><uax:Identifier>i=12</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The part's identifier, up to 128 characters; may be empty</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>RequestId</uax:Name>
              <uax:DataType><uax:Identifier>i=7</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>A call that repeats the latest RequestId and PartId gets that run's answer and starts nothing; 0 always starts a run</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=RecipeType.Run.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=RecipeType.Run" DataType="Argument" ValueRank="1" ArrayDimensions="3">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=RecipeType.Run</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>ResultId</uax:Name>
              <uax:DataType><uax:Identifier>i=12</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The result's identifier</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Verdict</uax:Name>
              <uax:DataType><uax:Identifier>i=6</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>0 none, 1 pass, 2 fail, 3 error, 4 aborted</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>Values</uax:Name>
              <uax:DataType><uax:Identifier>i=11</uax:Identifier></uax:DataType>
              <uax:ValueRank>1</uax:ValueRank>
              <uax:ArrayDimensions><uax:UInt32>0</uax:UInt32></uax:ArrayDimensions>
              <uax:Description><uax:Text>The measurements in the recipe's order; NaN where there is no value</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=RecipeType.Start" BrowseName="1:Start" ParentNodeId="ns=1;s=RecipeType">
    <DisplayName>Start</DisplayName>
    <Description>Starts a run and answers at once</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAVariable NodeId="ns=1;s=RecipeType.Start.InputArguments" BrowseName="InputArguments" ParentNodeId="ns=1;s=RecipeType.Start" DataType="Argument" ValueRank="1" ArrayDimensions="2">
    <DisplayName>InputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=RecipeType.Start</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>PartId</uax:Name>
              <uax:DataType><uax:Identifier>i=12</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The part's identifier, up to 128 characters; may be empty</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>RequestId</uax:Name>
              <uax:DataType><uax:Identifier>i=7</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>A call that repeats the latest RequestId and PartId gets that run's answer and starts nothing; 0 always starts a run</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=RecipeType.Start.OutputArguments" BrowseName="OutputArguments" ParentNodeId="ns=1;s=RecipeType.Start" DataType="Argument" ValueRank="1" ArrayDimensions="1">
    <DisplayName>OutputArguments</DisplayName>
    <References>
      <Reference ReferenceType="HasProperty" IsForward="false">ns=1;s=RecipeType.Start</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
    <Value>
      <uax:ListOfExtensionObject>
        <uax:ExtensionObject>
          <uax:TypeId><uax:Identifier>i=297</uax:Identifier></uax:TypeId>
          <uax:Body>
            <uax:Argument>
              <uax:Name>ResultId</uax:Name>
              <uax:DataType><uax:Identifier>i=12</uax:Identifier></uax:DataType>
              <uax:ValueRank>-1</uax:ValueRank>
              <uax:ArrayDimensions />
              <uax:Description><uax:Text>The result's identifier</uax:Text></uax:Description>
            </uax:Argument>
          </uax:Body>
        </uax:ExtensionObject>
      </uax:ListOfExtensionObject>
    </Value>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=RecipeType.Abort" BrowseName="1:Abort" ParentNodeId="ns=1;s=RecipeType">
    <DisplayName>Abort</DisplayName>
    <Description>Ends the run in progress, through its finally steps</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=RecipeType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>

  <!-- LastResultType -->
  <UAObjectType NodeId="ns=1;s=LastResultType" BrowseName="1:LastResultType">
    <DisplayName>LastResultType</DisplayName>
    <Description>A recipe's latest result</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=LastResultType.ResultId" BrowseName="1:ResultId" ParentNodeId="ns=1;s=LastResultType" DataType="String">
    <DisplayName>ResultId</DisplayName>
    <Description>The result's identifier; empty before the first run</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=LastResultType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=LastResultType.PartId" BrowseName="1:PartId" ParentNodeId="ns=1;s=LastResultType" DataType="String">
    <DisplayName>PartId</DisplayName>
    <Description>The part's identifier</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=LastResultType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=LastResultType.Verdict" BrowseName="1:Verdict" ParentNodeId="ns=1;s=LastResultType" DataType="Int32">
    <DisplayName>Verdict</DisplayName>
    <Description>0 none, 1 pass, 2 fail, 3 error, 4 aborted</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=LastResultType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=LastResultType.Values" BrowseName="1:Values" ParentNodeId="ns=1;s=LastResultType" DataType="Double" ValueRank="1" ArrayDimensions="0">
    <DisplayName>Values</DisplayName>
    <Description>The measurements in the recipe's order; NaN where there is no value</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=LastResultType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=LastResultType.Error" BrowseName="1:Error" ParentNodeId="ns=1;s=LastResultType" DataType="String">
    <DisplayName>Error</DisplayName>
    <Description>Why the run ended in error or was aborted</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=LastResultType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=LastResultType.&lt;Measurement&gt;" BrowseName="1:&lt;Measurement&gt;" ParentNodeId="ns=1;s=LastResultType" DataType="Double">
    <DisplayName>&lt;Measurement&gt;</DisplayName>
    <Description>One measurement; Bad where there is no value</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=LastResultType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=15318</Reference>
      <Reference ReferenceType="HasModellingRule">i=11508</Reference>
    </References>
  </UAVariable>

  <!-- HandshakeType -->
  <UAObjectType NodeId="ns=1;s=HandshakeType" BrowseName="1:HandshakeType">
    <DisplayName>HandshakeType</DisplayName>
    <Description>Runs a recipe by variables alone</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=HandshakeType.PartId" BrowseName="1:PartId" ParentNodeId="ns=1;s=HandshakeType" DataType="String" AccessLevel="3" UserAccessLevel="3">
    <DisplayName>PartId</DisplayName>
    <Description>Written by the PLC: the next part's identifier</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=HandshakeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=HandshakeType.Trigger" BrowseName="1:Trigger" ParentNodeId="ns=1;s=HandshakeType" DataType="Boolean" AccessLevel="3" UserAccessLevel="3">
    <DisplayName>Trigger</DisplayName>
    <Description>Written by the PLC: rising starts a run, falling clears Done and Verdict</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=HandshakeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=HandshakeType.Ready" BrowseName="1:Ready" ParentNodeId="ns=1;s=HandshakeType" DataType="Boolean">
    <DisplayName>Ready</DisplayName>
    <Description>A rising Trigger would start a run</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=HandshakeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=HandshakeType.Done" BrowseName="1:Done" ParentNodeId="ns=1;s=HandshakeType" DataType="Boolean">
    <DisplayName>Done</DisplayName>
    <Description>The run has ended and Verdict holds its verdict</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=HandshakeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=HandshakeType.Verdict" BrowseName="1:Verdict" ParentNodeId="ns=1;s=HandshakeType" DataType="Int32">
    <DisplayName>Verdict</DisplayName>
    <Description>0 none, 1 pass, 2 fail, 3 error, 4 aborted</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=HandshakeType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>

  <!-- ScheduleType -->
  <UAObjectType NodeId="ns=1;s=ScheduleType" BrowseName="1:ScheduleType">
    <DisplayName>ScheduleType</DisplayName>
    <Description>A recipe's scheduled runs</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=ScheduleType.NextRun" BrowseName="1:NextRun" ParentNodeId="ns=1;s=ScheduleType" DataType="UtcTime">
    <DisplayName>NextRun</DisplayName>
    <Description>When the next run is due; Bad if none is</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ScheduleType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=ScheduleType.Suspended" BrowseName="1:Suspended" ParentNodeId="ns=1;s=ScheduleType" DataType="Boolean">
    <DisplayName>Suspended</DisplayName>
    <Description>Scheduled runs are held back</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ScheduleType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAMethod NodeId="ns=1;s=ScheduleType.Suspend" BrowseName="1:Suspend" ParentNodeId="ns=1;s=ScheduleType">
    <DisplayName>Suspend</DisplayName>
    <Description>Holds back scheduled runs, also over a restart</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ScheduleType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>
  <UAMethod NodeId="ns=1;s=ScheduleType.Resume" BrowseName="1:Resume" ParentNodeId="ns=1;s=ScheduleType">
    <DisplayName>Resume</DisplayName>
    <Description>Lets scheduled runs take place again</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=ScheduleType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAMethod>

  <!-- MasteringType -->
  <UAObjectType NodeId="ns=1;s=MasteringType" BrowseName="1:MasteringType">
    <DisplayName>MasteringType</DisplayName>
    <Description>The state of the mastering that a recipe relies on</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=MasteringType.Due" BrowseName="1:Due" ParentNodeId="ns=1;s=MasteringType" DataType="Boolean">
    <DisplayName>Due</DisplayName>
    <Description>The recipe needs mastering before it can run</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MasteringType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MasteringType.Reason" BrowseName="1:Reason" ParentNodeId="ns=1;s=MasteringType" DataType="String">
    <DisplayName>Reason</DisplayName>
    <Description>Why mastering is due; empty if it is not</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MasteringType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MasteringType.Expires" BrowseName="1:Expires" ParentNodeId="ns=1;s=MasteringType" DataType="UtcTime">
    <DisplayName>Expires</DisplayName>
    <Description>When mastering falls due by age; Bad if it does not</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MasteringType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MasteringType.PartsLeft" BrowseName="1:PartsLeft" ParentNodeId="ns=1;s=MasteringType" DataType="Int32">
    <DisplayName>PartsLeft</DisplayName>
    <Description>How many parts may still be measured; Bad if there is no such limit</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MasteringType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>

  <!-- StatisticsType -->
  <UAObjectType NodeId="ns=1;s=StatisticsType" BrowseName="1:StatisticsType">
    <DisplayName>StatisticsType</DisplayName>
    <Description>A recipe's yield and process capability</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=StatisticsType.Passed" BrowseName="1:Passed" ParentNodeId="ns=1;s=StatisticsType" DataType="UInt32">
    <DisplayName>Passed</DisplayName>
    <Description>Stored runs that passed</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=StatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=StatisticsType.Failed" BrowseName="1:Failed" ParentNodeId="ns=1;s=StatisticsType" DataType="UInt32">
    <DisplayName>Failed</DisplayName>
    <Description>Stored runs that failed</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=StatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=StatisticsType.Errors" BrowseName="1:Errors" ParentNodeId="ns=1;s=StatisticsType" DataType="UInt32">
    <DisplayName>Errors</DisplayName>
    <Description>Stored runs that ended in error</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=StatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=StatisticsType.Aborted" BrowseName="1:Aborted" ParentNodeId="ns=1;s=StatisticsType" DataType="UInt32">
    <DisplayName>Aborted</DisplayName>
    <Description>Stored runs that were aborted</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=StatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=StatisticsType.Yield" BrowseName="1:Yield" ParentNodeId="ns=1;s=StatisticsType" DataType="Double">
    <DisplayName>Yield</DisplayName>
    <Description>Passed as a percentage of passed and failed</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=StatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=StatisticsType.RecentYield" BrowseName="1:RecentYield" ParentNodeId="ns=1;s=StatisticsType" DataType="Double">
    <DisplayName>RecentYield</DisplayName>
    <Description>The same percentage over the runs in the statistics window</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=StatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAObject NodeId="ns=1;s=StatisticsType.Measurements" BrowseName="1:Measurements" ParentNodeId="ns=1;s=StatisticsType">
    <DisplayName>Measurements</DisplayName>
    <Description>Each measurement's figures</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=StatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=MeasurementStatisticsSetType</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAObject>

  <!-- MeasurementStatisticsSetType -->
  <UAObjectType NodeId="ns=1;s=MeasurementStatisticsSetType" BrowseName="1:MeasurementStatisticsSetType">
    <DisplayName>MeasurementStatisticsSetType</DisplayName>
    <Description>Each measurement's figures, by name</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=61</Reference>
    </References>
  </UAObjectType>
  <UAObject NodeId="ns=1;s=MeasurementStatisticsSetType.&lt;Measurement&gt;" BrowseName="1:&lt;Measurement&gt;" ParentNodeId="ns=1;s=MeasurementStatisticsSetType">
    <DisplayName>&lt;Measurement&gt;</DisplayName>
    <Description>One measurement's figures</Description>
    <References>
      <Reference ReferenceType="Organizes" IsForward="false">ns=1;s=MeasurementStatisticsSetType</Reference>
      <Reference ReferenceType="HasTypeDefinition">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasModellingRule">i=11508</Reference>
    </References>
  </UAObject>

  <!-- MeasurementStatisticsType -->
  <UAObjectType NodeId="ns=1;s=MeasurementStatisticsType" BrowseName="1:MeasurementStatisticsType">
    <DisplayName>MeasurementStatisticsType</DisplayName>
    <Description>One measurement over the statistics window. A figure that cannot be given is Bad</Description>
    <References>
      <Reference ReferenceType="HasSubtype" IsForward="false">i=58</Reference>
    </References>
  </UAObjectType>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.Count" BrowseName="1:Count" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="UInt32">
    <DisplayName>Count</DisplayName>
    <Description>How many values the figures rest on</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.Mean" BrowseName="1:Mean" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="Double">
    <DisplayName>Mean</DisplayName>
    <Description>The mean</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.Sigma" BrowseName="1:Sigma" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="Double">
    <DisplayName>Sigma</DisplayName>
    <Description>The overall standard deviation</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.SigmaWithin" BrowseName="1:SigmaWithin" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="Double">
    <DisplayName>SigmaWithin</DisplayName>
    <Description>The standard deviation within subgroups</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.Cp" BrowseName="1:Cp" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="Double">
    <DisplayName>Cp</DisplayName>
    <Description>Potential capability</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.Cpk" BrowseName="1:Cpk" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="Double">
    <DisplayName>Cpk</DisplayName>
    <Description>Capability</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.Pp" BrowseName="1:Pp" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="Double">
    <DisplayName>Pp</DisplayName>
    <Description>Potential performance</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.Ppk" BrowseName="1:Ppk" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="Double">
    <DisplayName>Ppk</DisplayName>
    <Description>Performance</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.CentreLine" BrowseName="1:CentreLine" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="Double">
    <DisplayName>CentreLine</DisplayName>
    <Description>The individuals chart's centre line</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.LowerControlLimit" BrowseName="1:LowerControlLimit" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="Double">
    <DisplayName>LowerControlLimit</DisplayName>
    <Description>The individuals chart's lower control limit</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.UpperControlLimit" BrowseName="1:UpperControlLimit" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="Double">
    <DisplayName>UpperControlLimit</DisplayName>
    <Description>The individuals chart's upper control limit</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
  <UAVariable NodeId="ns=1;s=MeasurementStatisticsType.Note" BrowseName="1:Note" ParentNodeId="ns=1;s=MeasurementStatisticsType" DataType="String">
    <DisplayName>Note</DisplayName>
    <Description>Why an index is missing</Description>
    <References>
      <Reference ReferenceType="HasComponent" IsForward="false">ns=1;s=MeasurementStatisticsType</Reference>
      <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
      <Reference ReferenceType="HasModellingRule">i=78</Reference>
    </References>
  </UAVariable>
</UANodeSet>
